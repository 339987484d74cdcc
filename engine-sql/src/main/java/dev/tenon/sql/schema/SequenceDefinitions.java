package dev.tenon.sql.schema;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.sql.binder.Relations;
import dev.tenon.sql.parser.Queries;
import dev.tenon.sql.parser.SqlStatement;
import dev.tenon.sql.parser.SqlStatement.SequenceOption;
import dev.tenon.sql.parser.SqlText;
import dev.tenon.sql.parser.StatementParser;
import dev.tenon.sql.statement.Names;
import dev.tenon.storage.catalog.Catalog;
import dev.tenon.storage.catalog.Sequence;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.store.WriteTransaction;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlCharStringLiteral;
import org.jspecify.annotations.Nullable;

/** CREATE, ALTER and DROP SEQUENCE. */
final class SequenceDefinitions {
  private SequenceDefinitions() {}

  static void define(WriteTransaction transaction, SqlStatement.DefineSequence statement) {
    Catalog catalog = transaction.catalog();
    String name = Names.of(statement.name());
    if (statement.creates()
        ? !Names.isFree(catalog, name, statement.tolerant())
        : statement.tolerant() && !catalog.sequences().containsKey(name)) {
      return;
    }
    Sequence old = statement.creates() ? null : Names.sequence(catalog, name);
    Sequence.Options options =
        options(name, statement.options(), old == null ? null : old.options());
    Optional<Long> restart = statement.options().get(SequenceOption.RESTART);
    Sequence defined;
    if (old != null && restart == null) {
      defined = old.with(options);
    } else {
      defined =
          Sequence.at(
              name,
              options,
              restart == null ? options.start() : restart.orElse(options.start()),
              false);
    }
    defined.checkInRange(defined.stored().value());
    transaction.setCatalog(catalog.withSequence(name, defined));
  }

  private static Sequence.Options options(
      String name, Map<SequenceOption, Optional<Long>> stated, Sequence.@Nullable Options old) {
    Map<SequenceOption, Long> given = new HashMap<>();
    if (old != null) {
      given.put(SequenceOption.INCREMENT, old.step());
      given.put(SequenceOption.MINVALUE, old.min());
      given.put(SequenceOption.MAXVALUE, old.max());
      given.put(SequenceOption.START, old.start());
      given.put(SequenceOption.CYCLE, old.cycles() ? 1L : 0L);
      if (stated.containsKey(SequenceOption.TYPE_MAX)) {
        given.remove(old.step() > 0 ? SequenceOption.MAXVALUE : SequenceOption.MINVALUE);
      }
    }
    stated.forEach((option, value) -> given.compute(option, (any, kept) -> value.orElse(null)));
    long typeMax = given.getOrDefault(SequenceOption.TYPE_MAX, Long.MAX_VALUE);
    long step = given.getOrDefault(SequenceOption.INCREMENT, 1L);
    long min = given.getOrDefault(SequenceOption.MINVALUE, step > 0 ? 1 : -typeMax - 1);
    long max = given.getOrDefault(SequenceOption.MAXVALUE, step > 0 ? typeMax : -1);
    long start = given.getOrDefault(SequenceOption.START, step > 0 ? min : max);
    require(step != 0, name, "an INCREMENT other than 0");
    require(min < max, name, "a MINVALUE below its MAXVALUE");
    require(
        min >= -typeMax - 1 && max <= typeMax, name, "a MINVALUE and a MAXVALUE within its type");
    require(min <= start && start <= max, name, "a START from " + min + " to " + max);
    return new Sequence.Options(
        step, min, max, start, given.getOrDefault(SequenceOption.CYCLE, 0L) != 0);
  }

  private static void require(boolean holds, String name, String what) {
    if (!holds) {
      throw new TenonException(SqlState.INVALID_PARAMETER, "sequence " + name + " needs " + what);
    }
  }

  static void drop(WriteTransaction transaction, SqlStatement.DropSequence statement) {
    String name = Names.of(statement.name());
    if (statement.ifExists() && !transaction.catalog().sequences().containsKey(name)) {
      return;
    }
    Names.sequence(transaction.catalog(), name);
    for (Table table : transaction.catalog().tables().values()) {
      Map<String, String> defaults = new TreeMap<>(table.rules().defaults());
      if (defaults.values().removeIf(expression -> draws(expression, name))) {
        if (!statement.cascade()) {
          throw new TenonException(
              SqlState.DEPENDENT_OBJECTS,
              "cannot drop sequence "
                  + name
                  + ": a default of "
                  + table.label()
                  + " uses it; add CASCADE to drop that too");
        }
        transaction.setTable(table.withRules(table.rules().withDefaults(defaults)));
      }
    }
    transaction.setCatalog(transaction.catalog().withSequence(name, null));
  }

  /** Whether an expression takes values from a sequence that it names by a literal. */
  private static boolean draws(String expression, String sequence) {
    Set<String> spellings = new HashSet<>();
    for (String schema : List.of("", Relations.PUBLIC + ".")) {
      spellings.add(schema + SqlText.name(sequence));
      spellings.add(schema + SqlText.quoted(sequence));
    }
    return Queries.parts(StatementParser.parseExpression(expression))
        .anyMatch(
            part ->
                part instanceof SqlCall call
                    && call.getOperator().getName().equalsIgnoreCase("nextval")
                    && call.operandCount() == 1
                    && call.operand(0) instanceof SqlCharStringLiteral literal
                    && spellings.contains(fold(literal.getValueAs(String.class))));
  }

  private static String fold(String spelling) {
    return spelling.contains("\"") ? spelling : spelling.toLowerCase(Locale.ROOT);
  }
}
