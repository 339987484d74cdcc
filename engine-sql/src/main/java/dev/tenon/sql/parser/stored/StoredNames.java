package dev.tenon.sql.parser.stored;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Ascii;
import com.google.common.collect.Iterables;
import com.google.common.collect.Sets;
import dev.tenon.sql.parser.SqlText;
import dev.tenon.sql.parser.StatementParser;
import dev.tenon.storage.catalog.QualifiedName;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlCharStringLiteral;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlLiteral;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.util.SqlShuttle;

/**
 * In a stored view or default, a name without a schema is in public, whatever the search path of
 * the connection that uses it. So any other gets its schema as the text is stored.
 */
public final class StoredNames {
  private static final Set<String> SEQUENCE_FUNCTIONS = Set.of("nextval", "currval", "setval");

  private StoredNames() {}

  /** What a stored name stands for. */
  public static QualifiedName meaning(SqlIdentifier name) {
    return new QualifiedName(
        name.isSimple() ? QualifiedName.PUBLIC : name.names.get(0), Iterables.getLast(name.names));
  }

  /** A query's text with the tables and sequences that it names respelt as they resolve. */
  public static String inQuery(String sql, Function<SqlIdentifier, QualifiedName> resolve) {
    TableReferences found = TableReferences.inQuery(sql);
    TextEdits edits = new TextEdits(sql);
    for (TableReferences.Reference reference : found.references) {
      QualifiedName name = resolve.apply(reference.name());
      if (!name.equals(meaning(reference.name()))) {
        edits.replace(reference.name(), SqlText.name(name));
      }
    }
    return withSequences(found, edits, resolve);
  }

  /** The same for the sequences of an expression. */
  public static String inExpression(String text, Function<SqlIdentifier, QualifiedName> resolve) {
    return withSequences(
        new TableReferences(StatementParser.parseExpression(text)), new TextEdits(text), resolve);
  }

  private static String withSequences(
      TableReferences found, TextEdits edits, Function<SqlIdentifier, QualifiedName> resolve) {
    for (SqlLiteral literal : sequenceLiterals(found)) {
      QualifiedName name = resolve.apply(spelt(literal));
      if (!name.equals(meaning(spelt(literal)))) {
        // NEXT VALUE FOR is parsed as a call whose literal has the place of the bare name.
        boolean quoted = edits.textOf(literal).matches("(?s)([eE]?'|\\$).*");
        edits.replace(literal, quoted ? SqlText.string(SqlText.name(name)) : SqlText.name(name));
      }
    }
    return edits.result();
  }

  /** The sequences that a stored expression names by literals. */
  public static List<QualifiedName> sequencesOf(String text) {
    return sequenceLiterals(new TableReferences(StatementParser.parseExpression(text))).stream()
        .map(literal -> meaning(spelt(literal)))
        .toList();
  }

  /** A stored query or expression, whose sequences no search path can mistake. */
  public static SqlNode pinned(SqlNode tree) {
    List<SqlLiteral> literals = sequenceLiterals(new TableReferences(tree));
    if (literals.isEmpty()) {
      return tree;
    }
    Set<SqlLiteral> found = Sets.newIdentityHashSet();
    found.addAll(literals);
    return requireNonNull(
        tree.accept(
            new SqlShuttle() {
              @Override
              public SqlNode visit(SqlLiteral literal) {
                return found.contains(literal) && spelt(literal).isSimple()
                    ? SqlLiteral.createCharString(
                        QualifiedName.PUBLIC + "." + literal.getValueAs(String.class),
                        literal.getParserPosition())
                    : literal;
              }
            }));
  }

  private static SqlIdentifier spelt(SqlLiteral literal) {
    return StatementParser.parseName(literal.getValueAs(String.class));
  }

  private static List<SqlLiteral> sequenceLiterals(TableReferences found) {
    List<SqlLiteral> literals = new ArrayList<>();
    for (SqlCall call : found.calls) {
      if (call.operandCount() > 0
          && SEQUENCE_FUNCTIONS.contains(Ascii.toLowerCase(call.getOperator().getName()))) {
        SqlNode name = call.operand(0);
        while (name.getKind() == SqlKind.CAST) {
          name = ((SqlCall) name).operand(0);
        }
        if (name instanceof SqlCharStringLiteral literal) {
          literals.add(literal);
        }
      }
    }
    return literals;
  }
}
