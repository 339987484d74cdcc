package dev.tenon.sql.function;

import com.google.common.base.Ascii;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import dev.tenon.operators.expression.Expression;
import dev.tenon.sql.typing.CallTypes;
import dev.tenon.sql.typing.Signature;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlOperator;
import org.jspecify.annotations.Nullable;

/**
 * All that Tenon knows of a scalar function or operator. It is put together in one expression:
 *
 * <pre>{@code
 * scalar("ends_with")
 *     .byRow(takes(VARCHAR, VARCHAR).gives(BOOLEAN), row -> row.text(0).endsWith(row.text(1)))
 * }</pre>
 *
 * <p>A function is {@link Nulls#STRICT} and {@link Volatility#IMMUTABLE} unless it says otherwise.
 * Each step returns a new definition.
 */
public final class ScalarFunction {
  /** What sets a few functions apart. */
  public enum Trait {
    /** It gives any number of rows, so the planner computes it and it has no kernel. */
    RETURNS_SET,
    /** Its kernel computes operands twice, which counts towards a statement's size. */
    REPEATS_OPERANDS,
    /** Its operands keep their own types, so a parameter has that of the value bound to it. */
    TYPED_BY_OPERANDS,
    /** Its rewrite takes arguments written as {@code name => value}. */
    NAMED_ARGUMENTS,
    /** A program has registered it, perhaps under the name of a built-in one. */
    REGISTERED
  }

  /** Writes a call in terms of others, before it is typed. */
  public interface Rewrite {
    /** What stands for the call, or null to keep it. */
    @Nullable SqlNode apply(CallSyntax call);
  }

  /** One overload. */
  public record Form(TypeRule types, Function<KernelCall, Expression> kernel) {}

  /** A call that has been typed: the form that takes it, as an operator, and its types. */
  public record Resolved(ScalarFunction function, Form form, Signature signature) {
    /** The operator for a row expression. */
    public SqlOperator operator() {
      return function.operator(form);
    }
  }

  private final List<String> names;
  private final @Nullable SqlOperator standard;
  private Nulls nulls = Nulls.STRICT;
  private Volatility volatility = Volatility.IMMUTABLE;
  private Set<Trait> traits = Set.of();
  private @Nullable Rewrite rewrite;
  private List<Form> forms = List.of();

  private ScalarFunction(List<String> names, @Nullable SqlOperator standard) {
    this.names = names;
    this.standard = standard;
  }

  /** Takes its name and then its aliases, in lower case. */
  public static ScalarFunction scalar(String... names) {
    return new ScalarFunction(List.of(names), null);
  }

  /** One that row expressions call by an operator of Calcite's, which rewrites recognise. */
  public static ScalarFunction standard(SqlOperator operator, String... aliases) {
    return new ScalarFunction(
        Lists.asList(Ascii.toLowerCase(operator.getName()), aliases), operator);
  }

  private ScalarFunction copy() {
    ScalarFunction copy = new ScalarFunction(names, standard);
    copy.nulls = nulls;
    copy.volatility = volatility;
    copy.traits = traits;
    copy.rewrite = rewrite;
    copy.forms = forms;
    return copy;
  }

  public ScalarFunction with(Nulls handling) {
    ScalarFunction changed = copy();
    changed.nulls = handling;
    return changed;
  }

  public ScalarFunction with(Volatility kind) {
    ScalarFunction changed = copy();
    changed.volatility = kind;
    return changed;
  }

  public ScalarFunction with(Trait trait) {
    ScalarFunction changed = copy();
    changed.traits = ImmutableSet.<Trait>builder().addAll(traits).add(trait).build();
    return changed;
  }

  public ScalarFunction rewrittenBy(Rewrite step) {
    ScalarFunction changed = copy();
    changed.rewrite = step;
    return changed;
  }

  /** Adds a form that builds its own expression. */
  public ScalarFunction form(TypeRule types, Function<KernelCall, Expression> kernel) {
    ScalarFunction changed = copy();
    changed.forms =
        ImmutableList.<Form>builder().addAll(forms).add(new Form(types, kernel)).build();
    return changed;
  }

  /** Adds a form that is computed a row at a time. The volatility must have been given already. */
  public ScalarFunction byRow(TypeRule types, Row.Body body) {
    boolean folds = volatility == Volatility.IMMUTABLE;
    return form(types, call -> folds ? Row.compute(call, body) : Row.computeAnew(call, body));
  }

  /** The name in upper case, as errors give it. */
  public String name() {
    return Ascii.toUpperCase(names.get(0));
  }

  public List<String> names() {
    return names;
  }

  public Nulls nulls() {
    return nulls;
  }

  public Volatility volatility() {
    return volatility;
  }

  public boolean has(Trait trait) {
    return traits.contains(trait);
  }

  /**
   * The operator of a call that is yet to be typed; also of any call, if there is only one form.
   */
  public SqlOperator operator() {
    return operator(forms.size() == 1 ? forms.get(0) : null);
  }

  private SqlOperator operator(@Nullable Form form) {
    if (has(Trait.REGISTERED)) {
      // Calcite tells operators apart by their names and their classes.
      return new FunctionOperator(this, form) {};
    }
    return standard != null ? standard : new FunctionOperator(this, form);
  }

  /** The node for a call as it was written. */
  public SqlNode call(CallSyntax call) {
    SqlNode rewritten = rewrite == null ? null : rewrite.apply(call);
    return rewritten != null ? rewritten : operator().createCall(call.at(), call.operands());
  }

  /** Chooses the form that takes a call as it is, or else the first that it converts to. */
  public Resolved resolve(CallTypes call) {
    for (boolean exactly : new boolean[] {true, false}) {
      for (Form form : forms) {
        Signature signature =
            !exactly || form.types.fitsExactly(call) ? form.types.resolve(call) : null;
        if (signature != null) {
          return new Resolved(this, form, signature);
        }
      }
    }
    throw call.mismatch();
  }

  /** The form of a function that has just one. */
  public Form onlyForm() {
    return Iterables.getOnlyElement(forms);
  }
}
