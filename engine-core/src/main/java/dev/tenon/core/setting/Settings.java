package dev.tenon.core.setting;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Lists;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.Suggestions;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.memory.StatementMemory;
import dev.tenon.core.schedule.Worker;
import dev.tenon.core.setting.Setting.Scope;
import java.nio.file.Path;
import java.time.ZoneId;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** An immutable set of values for all settings. Equal sets give equal plans. */
public final class Settings {
  public static final Setting<Long> MEMORY_LIMIT =
      new Setting<>(
          "memory_limit",
          Scope.DATABASE,
          "auto",
          "Page cache and all running queries together; auto shares half the heap with other databases.",
          SettingParsers.size(4 << 20, "auto", () -> Runtime.getRuntime().maxMemory() / 2));
  public static final Setting<Long> WORK_MEMORY =
      new Setting<>(
          "work_memory",
          Scope.CONNECTION,
          "auto",
          "A cap on each join and sort; auto shares out memory_limit.",
          SettingParsers.size(StatementMemory.MIN_WORK_BYTES, "auto", () -> Long.MAX_VALUE));
  public static final Setting<Integer> THREADS =
      new Setting<>(
          "threads",
          Scope.CONNECTION,
          "auto",
          "Workers for a query; auto is one for each core.",
          SettingParsers.count(
              Worker.MAX_WORKERS,
              Math.min(Worker.MAX_WORKERS, Runtime.getRuntime().availableProcessors())));
  public static final Setting<String> JOIN_ALGORITHM =
      new Setting<>(
          "join_algorithm",
          Scope.CONNECTION,
          "auto",
          "The algorithm for every join that it can run; auto chooses by cost.",
          text -> text.toLowerCase(Locale.ROOT));
  public static final Setting<Boolean> PAGE_CACHE =
      new Setting<>(
          "page_cache",
          Scope.CONNECTION,
          "on",
          "Whether scans use the page cache.",
          SettingParsers::onOrOff);
  public static final Setting<Boolean> READ_AHEAD =
      new Setting<>(
          "read_ahead",
          Scope.CONNECTION,
          "on",
          "If off, each page of a scan, fetch or spill is one request that its worker waits for.",
          SettingParsers::onOrOff);
  public static final Setting<Integer> SCAN_RUN_PAGES =
      new Setting<>(
          "scan_run_pages",
          Scope.CONNECTION,
          "auto",
          "Consecutive pages that a scan's worker takes; auto is DaC Scan's jump.",
          SettingParsers.count(1 << 30, 0));
  public static final Setting<Long> SCAN_BLOCK_SIZE =
      new Setting<>(
          "scan_block_size",
          Scope.CONNECTION,
          "8MB",
          "The flash block size from which DaC Scan computes its jump.",
          SettingParsers.size(4 << 10, "auto", () -> 8 << 20));
  public static final Setting<String> SCAN_ASSIGNMENT =
      new Setting<>(
          "scan_assignment",
          Scope.CONNECTION,
          "dynamic",
          "Whether a scan's workers take the next free run of pages, or fixed turns.",
          SettingParsers.oneOf("dynamic", "fixed"));
  public static final Setting<String> TEMP_DEVICE =
      new Setting<>(
          "temp_device", Scope.CONNECTION, "main", "The device that spills go to.", text -> text);
  public static final Setting<Path> TEMP_DIRECTORY =
      new Setting<>(
          "temp_directory",
          Scope.CONNECTION,
          "",
          "Where spills go; empty is the JVM's temporary directory.",
          SettingParsers::directory);
  public static final Setting<Long> TEMP_LIMIT =
      new Setting<>(
          "temp_limit",
          Scope.CONNECTION,
          "none",
          "The most that one statement's spills may occupy.",
          SettingParsers.size(0, "none", () -> Long.MAX_VALUE));
  public static final Setting<ZoneId> TIME_ZONE =
      new Setting<>(
          "time_zone",
          Scope.CONNECTION,
          "auto",
          "The zone in which a TIMESTAMP WITH TIME ZONE is read and taken apart; auto is the JVM's.",
          SettingParsers::zone);

  public static final Setting<Integer> RECURSION_LIMIT =
      new Setting<>(
          "recursion_limit",
          Scope.CONNECTION,
          "100000",
          "The most rounds that a recursive WITH may take.",
          SettingParsers.count(Integer.MAX_VALUE, 100_000));

  public static final Setting<Long> LOCK_TIMEOUT =
      new Setting<>(
          "lock_timeout",
          Scope.CONNECTION,
          "10s",
          "How long a writer waits for a lock.",
          SettingParsers::millis);

  public static final Setting<String> ISOLATION =
      new Setting<>(
          "isolation",
          Scope.CONNECTION,
          "serializable",
          "The isolation level of a transaction that names none.",
          SettingParsers.oneOf("serializable", "repeatable read", "read committed"));

  public static final Setting<List<String>> SEARCH_PATH =
      new Setting<>(
          "search_path",
          Scope.CONNECTION,
          "public",
          "The schemas in which a name without one is sought; the first takes new tables.",
          SettingParsers::names);

  /**
   * The schema of the connection's temporary tables, once it has made one. Users cannot name this
   * setting; it is one so that such a connection's plans are its own.
   */
  public static final Setting<String> TEMPORARY_SCHEMA =
      new Setting<>("temporary_schema", Scope.CONNECTION, "", "", text -> text);

  public static final Setting<Boolean> SYNC_COMMITS =
      new Setting<>(
          "synchronous_commit",
          Scope.CONNECTION,
          "on",
          "Whether a small commit waits until it would survive a power cut.",
          SettingParsers::onOrOff);

  public static final Setting<Integer> PAGE_SIZE =
      new Setting<>(
          "page_size",
          Scope.URL,
          "32KB",
          "The page size of a new database.",
          SettingParsers::pageSize);
  public static final Setting<String> DEVICE =
      new Setting<>(
          "device",
          Scope.URL,
          "file",
          "The main device: the real file, or a preset to emulate, changed by device.PARAMETER.",
          text -> text.toLowerCase(Locale.ROOT));
  public static final Setting<Boolean> DIRECT_IO =
      new Setting<>(
          "direct_io",
          Scope.URL,
          "off",
          "Whether table pages are read past the operating system's cache.",
          SettingParsers::onOrOff);
  public static final Setting<Boolean> READ_ONLY =
      new Setting<>(
          "read_only",
          Scope.URL,
          "off",
          "Whether statements that change data are refused.",
          SettingParsers::onOrOff);
  public static final Setting<Boolean> KEEP_OPEN =
      new Setting<>(
          "keep_open",
          Scope.URL,
          "off",
          "Whether a named database in memory outlives its last connection.",
          SettingParsers::onOrOff);
  public static final Setting<Boolean> FILE_ACCESS =
      new Setting<>(
          "file_access",
          Scope.URL,
          "on",
          "Whether SQL may name a file or directory.",
          SettingParsers::onOrOff);

  /** The engine's own. Join algorithms bring more. */
  public static final ImmutableList<Setting<?>> ALL =
      ImmutableList.<Setting<?>>builder()
          .add(
              MEMORY_LIMIT,
              WORK_MEMORY,
              THREADS,
              JOIN_ALGORITHM,
              PAGE_CACHE,
              READ_AHEAD,
              SCAN_RUN_PAGES,
              SCAN_BLOCK_SIZE,
              SCAN_ASSIGNMENT,
              TEMP_DEVICE,
              TEMP_DIRECTORY,
              TEMP_LIMIT,
              TIME_ZONE,
              RECURSION_LIMIT,
              LOCK_TIMEOUT,
              ISOLATION,
              SEARCH_PATH,
              SYNC_COMMITS,
              PAGE_SIZE,
              DEVICE,
              DIRECT_IO,
              READ_ONLY,
              KEEP_OPEN,
              FILE_ACCESS)
          .addAll(JoinSettings.ALL)
          .build();

  private static final String DEVICE_PREFIX = "device.";

  public static final Settings DEFAULTS = new Settings(ImmutableMap.of());

  private final ImmutableMap<String, String> given;
  private final Map<String, Object> parsed = new ConcurrentHashMap<>();
  private final int hash;

  private Settings(ImmutableMap<String, String> given) {
    this.given = given;
    this.hash = given.hashCode();
  }

  /** Looks a setting up, without regard to case. */
  public static Optional<Setting<?>> find(String name, List<Setting<?>> known) {
    return known.stream().filter(setting -> setting.name().equalsIgnoreCase(name)).findFirst();
  }

  /** Like {@link #find}, but a misspelt name is an error that suggests the right one. */
  public static Setting<?> named(String name, List<Setting<?>> known) {
    return find(name, known)
        .orElseThrow(
            () -> {
              if (isDeviceParameter(name)) {
                return new TenonException(
                    SqlState.INVALID_PARAMETER,
                    name + " can be given only in the URL or the connection's properties");
              }
              String near = Suggestions.didYouMean(name, Lists.transform(known, Setting::name));
              return new TenonException(
                  SqlState.UNDEFINED_OBJECT,
                  "there is no setting "
                      + name
                      + (near.isEmpty() ? "; sys.settings lists them" : near));
            });
  }

  public <T> T get(Setting<T> setting) {
    Object known = parsed.get(setting.name());
    @SuppressWarnings("unchecked") // It was put there under this setting's name.
    T value =
        (T)
            (known != null
                ? known
                : parsed.computeIfAbsent(setting.name(), name -> setting.parse(text(setting))));
    return value;
  }

  /** The value as it was given, or the default. */
  public String text(Setting<?> setting) {
    return given.getOrDefault(setting.name(), setting.defaultText());
  }

  /** Whether a value was given, even if it is the default. */
  public boolean isGiven(Setting<?> setting) {
    return given.containsKey(setting.name());
  }

  /** These settings with one changed; a bad value is refused here. */
  public Settings with(Setting<?> setting, String text) {
    setting.parse(text);
    return with(setting.name(), text);
  }

  /** Whether a name has the form {@code device.PARAMETER}. */
  public static boolean isDeviceParameter(String name) {
    return name.toLowerCase(Locale.ROOT).startsWith(DEVICE_PREFIX);
  }

  /** These settings with a {@code device.PARAMETER}, which is checked when the device is made. */
  public Settings withDeviceParameter(String name, String text) {
    return with(name.toLowerCase(Locale.ROOT), text);
  }

  /** The main device's parameters that were given, without their prefix. */
  public Map<String, String> deviceParameters() {
    Map<String, String> parameters = new LinkedHashMap<>();
    for (Map.Entry<String, String> entry : given.entrySet()) {
      if (isDeviceParameter(entry.getKey())) {
        parameters.put(entry.getKey().substring(DEVICE_PREFIX.length()), entry.getValue());
      }
    }
    return parameters;
  }

  private Settings with(String name, String text) {
    if (text.equals(given.get(name))) {
      return this;
    }
    return new Settings(
        ImmutableMap.<String, String>builder()
            .putAll(given)
            .put(name, text.strip())
            .buildKeepingLast());
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Settings settings && given.equals(settings.given);
  }

  @Override
  public int hashCode() {
    return hash;
  }
}
