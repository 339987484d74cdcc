package dev.tenon.operators.offload;

import dev.tenon.core.setting.Setting;
import dev.tenon.core.setting.SettingParsers;
import java.util.Locale;

/** The setting that steers work on active disks. The joins that run there make it known. */
public final class OffloadSettings {
  /** When scans and aggregates run on active disks. */
  public enum Mode {
    AUTO,
    ON,
    OFF
  }

  public static final Setting<Mode> OFFLOAD =
      new Setting<>(
          "offload",
          Setting.Scope.CONNECTION,
          "auto",
          "Whether work is shipped to active disks; auto ships it when that is cheaper.",
          SettingParsers.oneOf("auto", "on", "off")
              .andThen(word -> Mode.valueOf(word.toUpperCase(Locale.ROOT))));

  private OffloadSettings() {}
}
