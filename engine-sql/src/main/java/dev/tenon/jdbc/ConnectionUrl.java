package dev.tenon.jdbc;

import com.google.common.base.Splitter;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.setting.Setting;
import dev.tenon.core.setting.Settings;
import dev.tenon.operators.join.run.JoinAlgorithms;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.TreeMap;

/**
 * What a URL and its properties ask for. The URL wins where both give a setting.
 *
 * @param foreignProperties the properties that are not settings, such as frameworks pass; empty
 *     ones, like a user that was not given, are left out
 */
record ConnectionUrl(String location, Settings settings, List<String> foreignProperties) {
  static final String PREFIX = "jdbc:tenon:";

  static ConnectionUrl parse(String url, Properties properties) {
    Settings settings = Settings.DEFAULTS;
    List<String> foreign = new ArrayList<>();
    Map<String, String> given = new TreeMap<>();
    properties.stringPropertyNames().forEach(name -> given.put(name, properties.getProperty(name)));
    properties.forEach((name, value) -> given.put(name.toString(), value.toString()));
    for (Map.Entry<String, String> property : given.entrySet()) {
      if (Settings.isDeviceParameter(property.getKey())
          || Settings.find(property.getKey(), knownFor(property.getKey())).isPresent()) {
        settings = with(settings, property.getKey(), property.getValue());
      } else if (!property.getValue().isEmpty()) {
        foreign.add(property.getKey());
      }
    }
    List<String> parts = Splitter.on('?').limit(2).splitToList(url.substring(PREFIX.length()));
    for (String pair :
        Splitter.on('&').omitEmptyStrings().split(parts.size() > 1 ? parts.get(1) : "")) {
      List<String> sides = Splitter.on('=').limit(2).splitToList(pair);
      if (sides.size() < 2) {
        String name =
            Settings.isDeviceParameter(pair) ? pair : Settings.named(pair, knownFor(pair)).name();
        throw new TenonException(
            SqlState.INVALID_PARAMETER,
            "the URL gives no value for " + name + "; write " + name + "=VALUE");
      }
      settings = with(settings, sides.get(0), sides.get(1));
    }
    return new ConnectionUrl(parts.get(0), settings, foreign);
  }

  private static Settings with(Settings settings, String name, String value) {
    return Settings.isDeviceParameter(name)
        ? settings.withDeviceParameter(name, value)
        : settings.with(Settings.named(name, knownFor(name)), value);
  }

  /** The class path is searched for joins only if a name is not one of the engine's own. */
  private static List<Setting<?>> knownFor(String name) {
    return Settings.find(name, Settings.ALL).isPresent()
        ? Settings.ALL
        : JoinAlgorithms.load().settings();
  }
}
