package dev.tenon.storage.device.preset;

import com.google.common.collect.ImmutableSortedMap;
import com.google.common.collect.Iterables;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.Suggestions;
import dev.tenon.core.error.TenonException;
import dev.tenon.storage.device.Device;
import dev.tenon.storage.device.FileDevice;
import dev.tenon.storage.device.disk.ActiveDiskArray;
import dev.tenon.storage.device.disk.ActiveDiskParameters;
import dev.tenon.storage.device.disk.DiskArray;
import dev.tenon.storage.device.disk.DiskParameters;
import dev.tenon.storage.device.model.DeviceParameter;
import dev.tenon.storage.device.model.Specification;
import dev.tenon.storage.device.ssd.Ssd;
import dev.tenon.storage.device.ssd.SsdParameters;
import dev.tenon.storage.device.tape.TapeDevice;
import dev.tenon.storage.device.tape.TapeParameters;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.function.BiFunction;

/** Makes devices from a preset's name and the parameters that a user changes. */
public final class Presets {
  /** The real file, which is not emulated and has no parameters. */
  public static final String FILE = "file";

  /** The option that names the preset, beside those that name parameters. */
  public static final String PRESET = "preset";

  private record Model(
      List<DeviceParameter> parameters, BiFunction<String, Specification, Device> factory) {}

  /** For each preset, its {@code model} and the value of every parameter. */
  private static final ImmutableSortedMap<String, Map<String, String>> VALUES = load();

  private Presets() {}

  private static ImmutableSortedMap<String, Map<String, String>> load() {
    Properties lines = new Properties();
    try (InputStream in = Presets.class.getResourceAsStream("presets.properties")) {
      lines.load(Objects.requireNonNull(in));
    } catch (IOException cause) {
      throw new UncheckedIOException(cause);
    }
    Map<String, Map<String, String>> presets = new HashMap<>();
    for (String key : lines.stringPropertyNames()) {
      int dot = key.indexOf('.');
      presets
          .computeIfAbsent(key.substring(0, dot), any -> new HashMap<>())
          .put(key.substring(dot + 1), lines.getProperty(key));
    }
    return ImmutableSortedMap.copyOf(presets);
  }

  /** The presets' names, in order. */
  public static List<String> names() {
    return VALUES.keySet().asList();
  }

  /** A preset's parameters, with some changed. Unknown names and bad values are refused. */
  public static Specification specification(String preset, Map<String, String> changes) {
    String name = preset.strip().toLowerCase(Locale.ROOT);
    Map<String, String> values = new LinkedHashMap<>(values(name));
    values.remove("model");
    values.putAll(changes);
    if (name.equals(FILE) && !changes.isEmpty()) {
      throw new TenonException(
          SqlState.INVALID_PARAMETER,
          "the real file has no parameter "
              + changes.keySet().iterator().next()
              + "; name a preset to emulate: "
              + String.join(", ", Iterables.filter(names(), other -> !other.equals(FILE))));
    }
    return new Specification(name, model(name).parameters(), values);
  }

  /** Makes the device that {@link #PRESET} and the other options describe. */
  public static Device create(String name, Map<String, String> options) {
    Map<String, String> changes = new LinkedHashMap<>(options);
    String preset = changes.remove(PRESET);
    if (preset == null) {
      throw new TenonException(
          SqlState.INVALID_PARAMETER,
          "the device "
              + name
              + " needs WITH (preset = '...'); the presets are "
              + String.join(", ", names()));
    }
    Specification specification = specification(preset, changes);
    return model(specification.preset()).factory().apply(name, specification);
  }

  private static Model model(String preset) {
    return switch (Objects.requireNonNull(values(preset).get("model"))) {
      case "active" -> new Model(ActiveDiskParameters.ALL, ActiveDiskArray::create);
      case "ssd" -> new Model(SsdParameters.ALL, Ssd::create);
      case "disk" -> new Model(DiskParameters.ALL, DiskArray::create);
      case "tape" -> new Model(TapeParameters.ALL, TapeDevice::new);
      case "real" -> new Model(List.of(), (name, specification) -> new FileDevice());
      default -> throw new IllegalStateException("the preset " + preset + " has no known model");
    };
  }

  private static Map<String, String> values(String preset) {
    Map<String, String> values = VALUES.get(preset);
    if (values == null) {
      throw new TenonException(
          SqlState.INVALID_PARAMETER,
          "there is no device preset "
              + preset
              + "; the presets are "
              + String.join(", ", names())
              + Suggestions.didYouMean(preset, names()));
    }
    return values;
  }
}
