package dev.tenon.hibernate;

import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.sql.ast.spi.SqlAstTranslatorWithMerge;
import org.hibernate.sql.ast.tree.Statement;
import org.hibernate.sql.ast.tree.cte.CteMaterialization;
import org.hibernate.sql.ast.tree.expression.BinaryArithmeticExpression;
import org.hibernate.sql.ast.tree.expression.Expression;
import org.hibernate.sql.ast.tree.expression.Literal;
import org.hibernate.sql.ast.tree.expression.Summarization;
import org.hibernate.sql.ast.tree.from.NamedTableReference;
import org.hibernate.sql.ast.tree.insert.ConflictClause;
import org.hibernate.sql.ast.tree.insert.InsertSelectStatement;
import org.hibernate.sql.ast.tree.predicate.BooleanExpressionPredicate;
import org.hibernate.sql.ast.tree.predicate.LikePredicate;
import org.hibernate.sql.ast.tree.update.UpdateStatement;
import org.hibernate.sql.exec.internal.JdbcOperationQueryInsertImpl;
import org.hibernate.sql.exec.spi.JdbcOperation;
import org.hibernate.sql.exec.spi.JdbcOperationQueryInsert;
import org.hibernate.sql.model.internal.TableInsertStandard;

/** Writes Hibernate's syntax trees as Tenon's SQL. */
final class Translator<T extends JdbcOperation> extends SqlAstTranslatorWithMerge<T> {
  Translator(SessionFactoryImplementor factory, Statement statement) {
    super(factory, statement);
  }

  @Override
  protected void renderInsertIntoNoColumns(TableInsertStandard insert) {
    renderIntoIntoAndTable(insert);
    appendSql(" default values");
  }

  /** ON CONFLICT does the whole job, so there is no violation for Hibernate to pass over. */
  @Override
  protected JdbcOperationQueryInsert translateInsert(InsertSelectStatement insert) {
    visitInsertStatement(insert);
    return new JdbcOperationQueryInsertImpl(
        getSql(), getParameterBinders(), getAffectedTableNames(), null);
  }

  @Override
  protected void visitConflictClause(ConflictClause clause) {
    visitStandardConflictClause(clause);
  }

  @Override
  protected void renderDmlTargetTableExpression(NamedTableReference table) {
    super.renderDmlTargetTableExpression(table);
    // An update with joins names the table again in its FROM, and gives the alias there.
    boolean joins =
        getStatementStack().getCurrent() instanceof UpdateStatement update
            && hasNonTrivialFromClause(update.getFromClause());
    if (!joins && table.getIdentificationVariable() != null) {
      appendSql(" as " + table.getIdentificationVariable());
    }
  }

  @Override
  protected void renderFromClauseAfterUpdateSet(UpdateStatement update) {
    renderFromClauseJoiningDmlTargetReference(update);
  }

  @Override
  protected void renderMaterializationHint(CteMaterialization hint) {
    appendSql(hint == CteMaterialization.NOT_MATERIALIZED ? "not materialized " : "materialized ");
  }

  @Override
  protected void renderExpressionAsClauseItem(Expression item) {
    item.accept(this);
  }

  @Override
  protected void renderPartitionItem(Expression item) {
    if (item instanceof Summarization summary) {
      appendSql(summary.getKind().sqlText() + "(");
      renderCommaSeparated(summary.getGroupings());
      appendSql(')');
    } else if (item instanceof Literal) {
      // A bare number would be taken for a position in the select list.
      appendSql("'0'||'0'");
    } else {
      item.accept(this);
    }
  }

  /** In HQL a backslash is an ordinary character. */
  @Override
  protected void renderLikePredicate(LikePredicate like) {
    super.renderLikePredicate(like);
    if (like.getEscapeCharacter() == null) {
      appendSql(" escape ''");
    }
  }

  @Override
  public void visitBooleanExpressionPredicate(BooleanExpressionPredicate predicate) {
    appendSql(predicate.isNegated() ? "not(" : "(");
    predicate.getExpression().accept(this);
    appendSql(')');
  }

  @Override
  public void visitBinaryArithmeticExpression(BinaryArithmeticExpression arithmetic) {
    appendSql('(');
    visitArithmeticOperand(arithmetic.getLeftHandOperand());
    // The space keeps a minus before a negative number from starting a comment.
    appendSql(arithmetic.getOperator().getOperatorSqlTextString() + " ");
    visitArithmeticOperand(arithmetic.getRightHandOperand());
    appendSql(')');
  }
}
