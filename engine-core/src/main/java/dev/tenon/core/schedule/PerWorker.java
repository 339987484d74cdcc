package dev.tenon.core.schedule;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** State that each worker of a parallel step has to itself, made at its first use. */
public final class PerWorker<T> {
  private final Supplier<T> factory;
  private @Nullable T first;

  /** Made when a second worker comes, which in a small statement none does. */
  private volatile @Nullable AtomicReferenceArray<@Nullable T> others;

  public PerWorker(Supplier<T> factory) {
    this.factory = factory;
  }

  public T get(Worker worker) {
    int index = worker.index();
    T state = index == 0 ? first : others().getPlain(index);
    if (state == null) {
      state = factory.get();
      if (index == 0) {
        first = state;
      } else {
        others().setPlain(index, state);
      }
    }
    return state;
  }

  private AtomicReferenceArray<@Nullable T> others() {
    AtomicReferenceArray<@Nullable T> known = others;
    if (known == null) {
      synchronized (this) {
        known = others;
        if (known == null) {
          known = new AtomicReferenceArray<>(Worker.MAX_WORKERS);
          others = known;
        }
      }
    }
    return known;
  }

  /** The states made so far, in the workers' order. Call it between parallel steps. */
  public List<T> all() {
    List<T> made = new ArrayList<>(2);
    if (first != null) {
      made.add(first);
    }
    AtomicReferenceArray<@Nullable T> rest = others;
    for (int index = 1; rest != null && index < rest.length(); index++) {
      T state = rest.getPlain(index);
      if (state != null) {
        made.add(state);
      }
    }
    return made;
  }
}
