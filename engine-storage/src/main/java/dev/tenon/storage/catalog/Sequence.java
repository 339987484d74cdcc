package dev.tenon.storage.catalog;

import com.google.common.primitives.UnsignedLongs;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;

/**
 * A source of numbers that belongs to no transaction. Every version of the catalog shares its
 * counter, so taking a value neither waits nor rolls back. Each commit stores a position at or
 * ahead of the counter's, from which it goes on after a crash.
 */
public record Sequence(String name, Options options, Position stored, Counter counter) {
  /** How far ahead a position is stored, so that most values need no write. */
  private static final int VALUES_AHEAD = 32;

  /** The values that it gives. */
  public record Options(long step, long min, long max, long start, boolean cycles) {}

  /**
   * A place in the sequence.
   *
   * @param taken whether {@code value} has been given out, or is the next to be
   * @param jumps how often the counter has been set or has cycled since the database was opened
   */
  public record Position(long value, boolean taken, long jumps) {}

  /** The position that moves. */
  public static final class Counter {
    private volatile Position position;

    private Counter(Position position) {
      this.position = position;
    }
  }

  /** A sequence with a counter of its own. */
  public static Sequence at(String name, Options options, long value, boolean taken) {
    Position position = new Position(value, taken, 0);
    return new Sequence(name, options, position, new Counter(position));
  }

  /** The same counter under other options. */
  public Sequence with(Options changed) {
    return new Sequence(name, changed, position(), counter);
  }

  public Position position() {
    return counter.position;
  }

  /** Takes the next value. */
  public long next() {
    synchronized (counter) {
      Position now = counter.position;
      if (!now.taken) {
        counter.position = new Position(now.value, true, now.jumps);
      } else if (stepsLeft(now.value) != 0) {
        counter.position = new Position(now.value + options.step, true, now.jumps);
      } else if (options.cycles) {
        counter.position =
            new Position(options.step > 0 ? options.min : options.max, true, now.jumps + 1);
      } else {
        throw new TenonException(
            SqlState.SEQUENCE_EXHAUSTED,
            "sequence " + name + " has run out of values at " + now.value);
      }
      return counter.position.value;
    }
  }

  /** An unsigned count, since the ends may be further apart than a long can say. */
  private long stepsLeft(long value) {
    if (value < options.min || value > options.max) {
      // The options that let the counter get there were changed or rolled back.
      return 0;
    }
    return options.step > 0
        ? Long.divideUnsigned(options.max - value, options.step)
        : Long.divideUnsigned(value - options.min, -options.step);
  }

  public void set(long value, boolean taken) {
    checkInRange(value);
    synchronized (counter) {
      counter.position = new Position(value, taken, counter.position.jumps + 1);
    }
  }

  /** Refuses a value that it could not give. */
  public void checkInRange(long value) {
    if (value < options.min || value > options.max) {
      throw new TenonException(
          SqlState.NUMBER_OUT_OF_RANGE,
          value
              + " is outside sequence "
              + name
              + ", which runs from "
              + options.min
              + " to "
              + options.max);
    }
  }

  /** Whether going on from the stored position would repeat no value. */
  public boolean isStored() {
    Position now = position();
    return now.equals(stored)
        || (now.jumps == stored.jumps
            && stored.taken
            && (options.step > 0 ? now.value <= stored.value : now.value >= stored.value));
  }

  /** This sequence with its counter's position stored, or one some way ahead of it. */
  public Sequence storing(boolean ahead) {
    Position now = position();
    // A value that was set is stored as it is, since nothing has been taken after it.
    long steps =
        ahead && now.taken && now.jumps == stored.jumps
            ? UnsignedLongs.min(VALUES_AHEAD, stepsLeft(now.value))
            : 0;
    return new Sequence(
        name,
        options,
        new Position(now.value + steps * options.step, now.taken, now.jumps),
        counter);
  }
}
