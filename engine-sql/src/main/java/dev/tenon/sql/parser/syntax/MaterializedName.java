package dev.tenon.sql.parser.syntax;

import org.apache.calcite.sql.SqlIdentifier;

/** The name of a query that WITH marks as MATERIALIZED, or as NOT MATERIALIZED. */
public final class MaterializedName extends SqlIdentifier {
  private final boolean negated;

  public MaterializedName(SqlIdentifier name, boolean negated) {
    super(name.getSimple(), name.getParserPosition());
    this.negated = negated;
  }

  public boolean isNegated() {
    return negated;
  }
}
