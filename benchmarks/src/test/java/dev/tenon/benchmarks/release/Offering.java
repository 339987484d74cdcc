package dev.tenon.benchmarks.release;

import com.google.common.primitives.Primitives;
import dev.tenon.benchmarks.lab.LabCommand;
import dev.tenon.benchmarks.tpch.TpchCommand;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.core.setting.Setting;
import dev.tenon.core.setting.Settings;
import dev.tenon.jdbc.TenonDataSource;
import dev.tenon.jdbc.TenonDriver;
import dev.tenon.jdbc.TenonExtensions;
import dev.tenon.operators.join.JoinAlgorithm;
import dev.tenon.operators.join.run.JoinAlgorithms;
import dev.tenon.operators.pipeline.Sink;
import dev.tenon.shell.Shell;
import dev.tenon.sql.parser.SqlText;
import dev.tenon.sql.parser.grammar.QueryGrammarConstants;
import dev.tenon.storage.device.preset.Presets;
import java.io.ObjectStreamClass;
import java.lang.reflect.Executable;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Locale;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;

/** What this build offers to programs, as lines. Each is a fact that an addition leaves true. */
final class Offering {
  /** Values of every form that some setting takes. */
  private static final List<String> VALUES =
      List.of(
          "on",
          "off",
          "true",
          "auto",
          "none",
          "4",
          "32KB",
          "64MB",
          "1GB",
          "10s",
          "500ms",
          "UTC",
          "Europe/Vienna",
          "+02:00",
          "early",
          "late",
          "mixed",
          "sorted",
          "chunked",
          "partitioned",
          "unsorted",
          "dynamic",
          "fixed");

  private final SortedSet<String> lines = new TreeSet<>();

  private Offering() {}

  static SortedSet<String> lines() throws SQLException {
    Offering offering = new Offering();
    offering.addClass(TenonDriver.class);
    offering.addClass(TenonDataSource.class);
    offering.addClass(TenonExtensions.class);
    offering.addDuties(JoinAlgorithm.class);
    offering.addDuties(Sink.class);
    JoinAlgorithms.load().settings().forEach(offering::addSetting);
    Stream.of(SqlState.values()).forEach(state -> offering.lines.add("sqlstate " + state.code()));
    offering.addCatalog();
    offering.addCommand(Shell.specification());
    Stream.of(TpchCommand.commandLine(), LabCommand.commandLine())
        .forEach(command -> offering.addCommand(command.getCommandSpec()));
    return offering.lines;
  }

  /** The words that cannot be a name without quotes. */
  static List<String> reservedWords() {
    return Stream.of(QueryGrammarConstants.tokenImage)
        .filter(token -> token.matches("\"[A-Z][A-Z_0-9]*\""))
        .map(token -> token.replace("\"", "").toLowerCase(Locale.ROOT))
        .filter(word -> !SqlText.name(word).equals(word))
        .sorted()
        .toList();
  }

  private void addClass(Class<?> type) {
    String name = "class " + type.getName();
    lines.add(name + (Modifier.isPublic(type.getModifiers()) ? " is public" : " is hidden"));
    Stream.of(type.getInterfaces())
        .forEach(parent -> lines.add(name + " is a " + parent.getName()));
    Stream.of(type.getConstructors())
        .forEach(constructor -> lines.add(name + " has new" + parameters(constructor)));
    Stream.of(type.getMethods())
        .filter(method -> method.getDeclaringClass() != Object.class && !method.isDefault())
        .forEach(method -> lines.add(name + " has " + signature(method)));
    ObjectStreamClass serial = ObjectStreamClass.lookup(type);
    if (serial != null) {
      lines.add(name + " has serial version " + serial.getSerialVersionUID());
      Stream.of(serial.getFields()).forEach(field -> lines.add(name + " serialises " + field));
    }
  }

  /** One line for all, since a new abstract method breaks every plug-in. */
  private void addDuties(Class<?> implemented) {
    lines.add(
        "interface "
            + implemented.getName()
            + " requires only "
            + Stream.of(implemented.getMethods())
                .filter(method -> Modifier.isAbstract(method.getModifiers()))
                .map(Offering::signature)
                .sorted()
                .toList());
  }

  private static String signature(Method method) {
    return (Modifier.isStatic(method.getModifiers()) ? "static " : "")
        + method.getGenericReturnType().getTypeName()
        + " "
        + method.getName()
        + parameters(method);
  }

  private static String parameters(Executable member) {
    return "("
        + names(member.getGenericParameterTypes())
        + ")"
        + (member.getExceptionTypes().length == 0
            ? ""
            : " throws " + names(member.getExceptionTypes()));
  }

  private static String names(Type[] types) {
    return Stream.of(types).map(Type::getTypeName).collect(Collectors.joining(", "));
  }

  private void addSetting(Setting<?> setting) {
    String name = "setting " + setting.name();
    lines.add(name + " defaults to '" + setting.defaultText() + "'");
    if (setting.scope() != Setting.Scope.URL) {
      lines.add(name + " can be SET for the " + setting.scope());
    }
    if (!accepts(setting, "any text")) {
      VALUES.stream()
          .filter(value -> accepts(setting, value))
          .forEach(value -> lines.add(name + " takes " + value));
    }
  }

  private static boolean accepts(Setting<?> setting, String value) {
    try {
      return Settings.DEFAULTS.with(setting, value).isGiven(setting);
    } catch (TenonException refused) {
      return false;
    }
  }

  private void addCatalog() throws SQLException {
    try (Connection db = DriverManager.getConnection("jdbc:tenon:mem:");
        Statement statement = db.createStatement()) {
      for (ResultSet columns = db.getMetaData().getColumns(null, null, null, null);
          columns.next(); ) {
        lines.add(
            "table %s.%s has %s %s as column %d"
                .formatted(
                    columns.getString("TABLE_SCHEM"),
                    columns.getString("TABLE_NAME"),
                    columns.getString("COLUMN_NAME"),
                    columns.getString("TYPE_NAME"),
                    columns.getInt("ORDINAL_POSITION")));
      }
      for (String preset : Presets.names()) {
        statement.execute("CREATE DEVICE \"a " + preset + "\" WITH (preset = '" + preset + "')");
      }
      for (ResultSet rows =
              statement.executeQuery(
                  """
                  SELECT 'join algorithm ' || name FROM sys.join_algorithms
                  UNION ALL SELECT 'preset ' || preset FROM sys.devices
                  UNION ALL SELECT 'preset ' || d.preset || ' has ' || p.name
                    FROM sys.devices d JOIN sys.device_parameters p ON p.device = d.name""");
          rows.next(); ) {
        lines.add(rows.getString(1));
      }
    }
  }

  private void addCommand(CommandSpec command) {
    String name = "command " + command.qualifiedName();
    lines.add(
        name
            + " requires only "
            + command.requiredArgs().stream().map(ArgSpec::paramLabel).sorted().toList());
    command
        .options()
        .forEach(
            option ->
                Stream.of(option.names()).forEach(flag -> addArgument(name + " " + flag, option)));
    command
        .positionalParameters()
        .forEach(parameter -> addArgument(name + " #" + parameter.index(), parameter));
    command.subcommands().values().forEach(subcommand -> addCommand(subcommand.getCommandSpec()));
  }

  private void addArgument(String name, ArgSpec argument) {
    Class<?> type = argument.auxiliaryTypes()[0];
    lines.add(
        name
            + " takes "
            + argument.arity()
            + " of "
            + (type.isEnum() ? "some words" : Primitives.wrap(type).getSimpleName()));
    if (argument.isMultiValue()) {
      lines.add(
          name
              + " repeats"
              + (argument.splitRegex().isEmpty() ? "" : ", split at " + argument.splitRegex()));
    }
    if (type.isEnum()) {
      Stream.of(type.getEnumConstants()).forEach(word -> lines.add(name + " takes " + word));
    }
  }
}
