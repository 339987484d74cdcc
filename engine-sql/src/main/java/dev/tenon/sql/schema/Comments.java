package dev.tenon.sql.schema;

import com.google.common.base.Ascii;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Iterables;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.sql.parser.SqlStatement;
import dev.tenon.sql.statement.name.Names;
import dev.tenon.sql.statement.name.SearchPath;
import dev.tenon.storage.catalog.Catalog;
import dev.tenon.storage.catalog.Subject;
import dev.tenon.storage.store.WriteTransaction;
import java.util.LinkedHashMap;
import java.util.Map;

/** COMMENT ON. */
final class Comments {
  private Comments() {}

  static void set(SearchPath path, WriteTransaction transaction, SqlStatement.Comment statement) {
    Catalog catalog = transaction.catalog();
    Subject subject = subject(path, catalog, statement);
    if (!subject.existsIn(catalog)) {
      boolean column = subject.kind() == Subject.Kind.COLUMN;
      throw new TenonException(
          column ? SqlState.UNDEFINED_COLUMN : SqlState.UNDEFINED_OBJECT,
          subject.owner() + " has no " + (column ? "column " : "constraint ") + subject.part());
    }
    Map<Subject, String> comments = new LinkedHashMap<>(catalog.comments());
    comments.compute(subject, (same, old) -> statement.text());
    transaction.setCatalog(catalog.withComments(comments));
  }

  private static Subject subject(SearchPath path, Catalog catalog, SqlStatement.Comment statement) {
    String last = Iterables.getLast(statement.name().names);
    Subject.Kind partKind = statement.partKind();
    if (statement.kind() == SqlStatement.ObjectKind.SCHEMA) {
      SearchPath.checkSchema(catalog, last);
      return new Subject(Subject.Kind.SCHEMA, last, "");
    } else if (statement.kind() == SqlStatement.ObjectKind.INDEX) {
      return new Subject(
          Subject.Kind.CONSTRAINT,
          Indexes.requireOwner(path, catalog, statement.name()).name(),
          last);
    }
    String kind = Ascii.toLowerCase(statement.kind().name());
    String key =
        path.require(catalog, statement.name(), kind, ImmutableSet.copyOf(catalog.relations()));
    if (partKind != null) {
      return new Subject(partKind, key, statement.part());
    }
    Names.checkKind(catalog, key, kind);
    return Subject.relation(key);
  }
}
