package dev.tenon.operators.join.run;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.setting.Setting;
import dev.tenon.core.setting.Settings;
import dev.tenon.operators.join.JoinAlgorithm;
import dev.tenon.operators.pipeline.StopSignal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The algorithms that a database can use: the built-in ones, and those on the class path. */
public final class JoinAlgorithms {
  /** The value of {@code join_algorithm} that leaves the choice to the planner. */
  public static final String AUTO = "auto";

  private static final Pattern NAME = Pattern.compile("[a-z][a-z0-9_]*");

  private final Map<String, JoinAlgorithm> byName = new TreeMap<>();

  private final List<Setting<?>> settings = new ArrayList<>(Settings.ALL);

  /** Kept for whoever needs an algorithm, so that a bad plug-in does not shut users out. */
  private final List<String> faults = new ArrayList<>();

  /** Loads what our own class loader and the calling thread's can see. */
  public static JoinAlgorithms load() {
    JoinAlgorithms algorithms = new JoinAlgorithms();
    algorithms.addAll(JoinAlgorithm.class.getClassLoader());
    algorithms.addAll(Thread.currentThread().getContextClassLoader());
    return algorithms;
  }

  private void addAll(@Nullable ClassLoader loader) {
    Iterator<JoinAlgorithm> found = ServiceLoader.load(JoinAlgorithm.class, loader).iterator();
    while (true) {
      try {
        if (!found.hasNext()) {
          return;
        }
        add(found.next());
      } catch (ServiceConfigurationError | LinkageError | RuntimeException failure) {
        String fault = "a join plug-in could not be loaded: " + failure.getMessage();
        if (faults.contains(fault)) {
          return;
        }
        faults.add(fault);
      }
    }
  }

  private void add(JoinAlgorithm algorithm) {
    String owner = algorithm.getClass().getName();
    String name = guard(owner, algorithm::name);
    JoinAlgorithm holder = byName.get(String.valueOf(name));
    if (!NAME.matcher(String.valueOf(name)).matches() || name.equals(AUTO)) {
      faults.add(
          "the join plug-in "
              + owner
              + " is named '"
              + name
              + "'; use lower-case letters, digits and underscores");
    } else if (holder == null) {
      addWithSettings(name, algorithm);
    } else if (holder.getClass() != algorithm.getClass()) {
      faults.add(
          "the join plug-in "
              + owner
              + " reuses the name "
              + name
              + " of "
              + holder.getClass().getName());
    }
  }

  private void addWithSettings(String name, JoinAlgorithm algorithm) {
    List<Setting<?>> own = guard(name, algorithm::settings);
    for (Setting<?> setting : own) {
      if (!NAME.matcher(setting.name()).matches()
          || Settings.find(setting.name(), settings).isPresent()) {
        faults.add(
            "the join plug-in "
                + algorithm.getClass().getName()
                + " has a setting '"
                + setting.name()
                + "'; use a name of lower-case letters, digits and underscores that no other setting has");
        return;
      }
    }
    byName.put(name, algorithm);
    settings.addAll(own);
  }

  /** The engine's settings, and then those of the algorithms. */
  public List<Setting<?>> settings() {
    return Collections.unmodifiableList(settings);
  }

  public List<JoinAlgorithm> all() {
    return List.copyOf(byName.values());
  }

  /** What was wrong with the plug-ins that were left out. */
  public List<String> faults() {
    return faults.stream().distinct().toList();
  }

  public JoinAlgorithm named(String name) {
    JoinAlgorithm algorithm = byName.get(name.toLowerCase(Locale.ROOT));
    if (algorithm == null) {
      throw new TenonException(
          SqlState.INVALID_PARAMETER,
          "there is no join algorithm "
              + name
              + "; the known ones are "
              + String.join(", ", byName.keySet()));
    }
    return algorithm;
  }

  /** Calls into an algorithm, and names it in any failure that is not the engine's own. */
  public static <T> T guard(String name, Supplier<T> call) {
    try {
      return call.get();
    } catch (TenonException | StopSignal own) {
      throw own;
    } catch (RuntimeException | LinkageError | AssertionError failure) {
      throw new TenonException(
          SqlState.PLUGIN_FAILURE, "the join algorithm " + name + " failed: " + failure, failure);
    }
  }
}
