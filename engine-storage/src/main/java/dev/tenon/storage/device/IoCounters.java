package dev.tenon.storage.device;

import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The bytes that a statement, or one operator of it, moved through devices. */
@SuppressWarnings("EnumOrdinal") // The ordinals index an array that is never stored.
public final class IoCounters {
  /** What is counted. */
  public enum Kind {
    /** Read from tables or spills. A page found in the cache is not read. */
    READ,
    /** The part of that which was table pages that the statement had already read. */
    REREAD,
    /** Written to tables or spills. */
    WRITTEN,
    /** The part of that which was spills. */
    SPILLED
  }

  private static final int KINDS = Kind.values().length;

  private final @Nullable IoCounters statement;
  private final AtomicLongArray bytes = new AtomicLongArray(KINDS);

  /** The counters that keep the statement's timelines. */
  private final IoCounters first;

  private @Nullable BitSet pagesRead;
  private Map<Object, Timeline> timelines = Map.of();

  /** Counters for a statement. */
  public IoCounters() {
    this.statement = null;
    this.first = this;
  }

  private IoCounters(@Nullable IoCounters statement, IoCounters first) {
    this.statement = statement;
    this.first = first;
  }

  /** Counters for one operator, which add to these as well. */
  public IoCounters child() {
    return new IoCounters(this, first);
  }

  /** Separate counters for another part of the same statement, on the same timelines. */
  public IoCounters sibling() {
    return new IoCounters(null, first);
  }

  public long bytes(Kind kind) {
    return bytes.get(kind.ordinal());
  }

  /** The bytes as pages, rounded up. */
  public long pages(Kind kind, int pageBytes) {
    return (bytes(kind) + pageBytes - 1) / pageBytes;
  }

  public void add(Kind kind, long count) {
    bytes.addAndGet(kind.ordinal(), count);
    if (statement != null) {
      statement.add(kind, count);
    }
  }

  /** Adds what a {@link #sibling} has counted. */
  public void addAll(IoCounters other) {
    for (int kind = 0; kind < KINDS; kind++) {
      long count = other.bytes.get(kind);
      if (count != 0) {
        bytes.addAndGet(kind, count);
      }
    }
  }

  /** Notes that the statement is about to read a table page; returns whether it has before. */
  public boolean visit(int page) {
    if (statement != null) {
      return statement.visit(page);
    }
    synchronized (this) {
      pagesRead = pagesRead == null ? new BitSet() : pagesRead;
      boolean again = pagesRead.get(page);
      pagesRead.set(page);
      return again;
    }
  }

  /** The statement's timeline on some emulated hardware, which starts at its first request. */
  public Timeline timeline(Object hardware, Supplier<Timeline> idle) {
    synchronized (first) {
      first.timelines = first.timelines.isEmpty() ? new LinkedHashMap<>() : first.timelines;
      return first.timelines.computeIfAbsent(hardware, any -> idle.get());
    }
  }

  /** The timelines of the emulated devices that the statement used, in order of first use. */
  public List<Timeline> timelines() {
    synchronized (first) {
      return List.copyOf(first.timelines.values());
    }
  }

  /** Counts bytes read from a table page. */
  public void addPageRead(long count, boolean again) {
    add(Kind.READ, count);
    if (again) {
      add(Kind.REREAD, count);
    }
  }
}
