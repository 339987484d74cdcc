package dev.tenon.sql.session;

import static java.util.Objects.requireNonNull;

import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import dev.tenon.operators.pipeline.BriefWorker;
import dev.tenon.operators.pipeline.StopSignal;
import dev.tenon.sql.parser.Template;
import dev.tenon.sql.statement.Pace;
import dev.tenon.sql.statement.StatementContext;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Chooses how one request runs.
 *
 * <p>A statement is first tried briefly, which needs no other thread once it has been compiled. If
 * it proves large it is undone and starts again with all workers, and is tried less often. Every
 * other such try has a plan that takes the ranges between parameters to be narrow.
 *
 * <p>A text that is new, but whose {@link Template} is not, is tried briefly as that. Whatever goes
 * wrong that its literals could have a say in, it then runs as it was written: so a large statement
 * is planned for its own values, and an error names the user's own text.
 */
final class Route {
  /** A statement that took this long is not worth trying briefly. */
  private static final long SLOW_NANOS = TimeUnit.MILLISECONDS.toNanos(20);

  private final PlanCache plans;
  private final SessionSettings settings;
  private final Request request;
  private final Result result;
  private final @Nullable Template template;

  /** That of the template if there is one, and else that of the text. Null if it is new. */
  private final PlanCache.@Nullable Parsed known;

  private boolean triesBriefly;

  /** Takes whether the database has only real devices, as a brief run needs. */
  Route(PlanCache plans, SessionSettings settings, Request request, Result result, boolean isReal) {
    this.plans = plans;
    this.settings = settings;
    this.request = request;
    this.result = result;
    PlanCache.Parsed own = plans.find(request.sql());
    boolean literal = request.runs().size() == 1 && request.runs().get(0).isEmpty();
    template = own == null && literal && isReal ? Template.of(request.sql()) : null;
    if (template == null) {
      known = own;
    } else {
      known = template.inserts() ? plans.get(template.text()) : plans.find(template.text());
    }
    triesBriefly = isReal && known != null && known.briefly.allowsTry();
  }

  /** Whether {@link #tryBriefly} may succeed without compiling. */
  boolean suitsCaller() {
    return triesBriefly
        && requireNonNull(known).isParsed()
        && Dispatch.mayBeBrief(known.statement());
  }

  /** Returns whether the statement has run. If not, it has left no trace. */
  boolean tryBriefly(StatementContext context, boolean mayCompile) {
    PlanCache.Parsed parsed = requireNonNull(known);
    try {
      Dispatch dispatch =
          new Dispatch(
              parsed.narrow ? context.with(settings.narrow(context.settings())) : context,
              settings,
              parsed,
              mayCompile);
      if (template == null) {
        dispatch.run(request, result);
      } else {
        runTemplate(dispatch, template);
      }
      parsed.briefly.succeeded();
      return true;
    } catch (StopSignal signal) {
      triesBriefly = signal.equals(Compilation.NOT_COMPILED);
      if (!triesBriefly && (template != null || !request.runs().get(0).isEmpty())) {
        parsed.narrow = !parsed.narrow;
      }
    } catch (StackOverflowError callersStackIsSmaller) {
      triesBriefly = false;
    } catch (TenonException failure) {
      if (template == null || !mayBeTheTemplates(failure.state())) {
        throw failure;
      }
      triesBriefly = false;
    }
    if (!triesBriefly) {
      parsed.briefly.failed();
    }
    result.startAgain();
    return false;
  }

  private void runTemplate(Dispatch dispatch, Template shared) {
    if (!shared.suits(dispatch.describe().parameterTypes())) {
      throw BriefWorker.TOO_LARGE;
    }
    dispatch.run(new Request(shared.text(), shared.runs(), request.expectation()), result);
    if (shared.runs().size() > 1) {
      result.setCounts(List.of((long) shared.runs().size()));
    }
  }

  /** Rows that go in as a batch may also meet their parents later than in one statement. */
  private boolean mayBeTheTemplates(SqlState state) {
    return Set.of("07", "0A", "22", "42", "54").contains(state.code().substring(0, 2))
        || (state == SqlState.FOREIGN_KEY_VIOLATION && requireNonNull(template).runs().size() > 1);
  }

  /** Runs it on one of the database's threads. */
  void run(StatementContext context) {
    if (triesBriefly
        && (template != null || requireNonNull(known).narrow)
        && tryBriefly(context.at(Pace.BRIEF), true)) {
      return;
    }
    PlanCache.Parsed own = plans.get(request.sql());
    Backoff next = template == null ? own.briefly : plans.get(template.text()).briefly;
    new Dispatch(context, settings, own, true).run(request, result);
    if (context.meter().runningNanos() > SLOW_NANOS) {
      next.failed();
    }
  }
}
