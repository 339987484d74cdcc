package dev.tenon.sql.function;

import static com.google.common.base.Preconditions.checkState;
import static java.util.Objects.requireNonNull;

import com.google.common.base.Ascii;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The functions that a database's statements can name. Many threads may use it at once. */
public final class FunctionRegistry {
  private static final FunctionRegistry SHARED = new FunctionRegistry();

  /** Each a {@link ScalarFunction} or an {@link AggregateFunction}. */
  private final Map<String, Object> byName = new ConcurrentHashMap<>();

  /** A program's own. They hide built-in ones, so that a later release can take no name away. */
  private final Map<String, Object> registered = new ConcurrentHashMap<>();

  /** Linking every family's kernels would delay a first answer, so they are taken as needed. */
  private final Iterator<FunctionFamily> unloaded;

  /** A registry of the families on the class path. */
  public FunctionRegistry() {
    this(ServiceLoader.load(FunctionFamily.class, FunctionFamily.class.getClassLoader()));
  }

  FunctionRegistry(Iterable<FunctionFamily> families) {
    unloaded = families.iterator();
  }

  /** The registry for expressions that are bound apart from any database. */
  public static FunctionRegistry shared() {
    return SHARED;
  }

  /** The scalar function with a name or an alias, in any case. */
  public @Nullable ScalarFunction find(String name) {
    return definition(name) instanceof ScalarFunction function ? function : null;
  }

  /** The same for an aggregate or a window function. */
  public @Nullable AggregateFunction findAggregate(String name) {
    return definition(name) instanceof AggregateFunction function ? function : null;
  }

  /** The built-in scalar function with a name, whatever a program has registered. */
  ScalarFunction builtIn(String name) {
    return (ScalarFunction) requireNonNull(builtInDefinition(name), name);
  }

  /**
   * Adds or replaces a {@link ScalarFunction} or an {@link AggregateFunction} of a program's own.
   */
  public void register(String name, Object function) {
    registered.put(Ascii.toLowerCase(name), function);
  }

  private @Nullable Object definition(String name) {
    Object own = registered.isEmpty() ? null : registered.get(Ascii.toLowerCase(name));
    return own != null ? own : builtInDefinition(name);
  }

  private @Nullable Object builtInDefinition(String name) {
    String key = Ascii.toLowerCase(name);
    boolean more = true;
    while (more && !byName.containsKey(key)) {
      more = loadFamily();
    }
    return byName.get(key);
  }

  /** The names and aliases of all functions, without the symbols of operators. */
  public SortedSet<String> names() {
    boolean more = true;
    while (more) {
      more = loadFamily();
    }
    return Stream.concat(byName.keySet().stream(), registered.keySet().stream())
        .filter(name -> Character.isLetter(name.charAt(0)))
        .collect(Collectors.toCollection(TreeSet::new));
  }

  private synchronized boolean loadFamily() {
    if (!unloaded.hasNext()) {
      return false;
    }
    FunctionFamily family = unloaded.next();
    family.functions().forEach(function -> define(function.names(), function));
    family.aggregates().forEach(function -> define(function.names(), function));
    return true;
  }

  private void define(List<String> names, Object function) {
    for (String name : names) {
      checkState(byName.putIfAbsent(name, function) == null, "%s is defined twice", name);
    }
  }
}
