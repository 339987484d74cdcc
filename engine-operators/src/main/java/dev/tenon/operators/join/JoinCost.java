package dev.tenon.operators.join;

import dev.tenon.core.api.Offered;
import dev.tenon.core.schedule.Work;
import dev.tenon.storage.device.DeviceProfile;
import java.util.List;

/**
 * An estimate of work, which the planner prices by the device.
 *
 * @param writtenBytes what is spilled
 * @param readBytes what is read back from spills
 * @param rereadBytes what is read again from tables
 * @param requests how many separate transfers those bytes take
 * @param cycles processor work that the workers share
 * @param seconds time that the algorithm has priced itself, since it passes on other devices than
 *     the spill device, or on several at once
 * @param writeRequests how many of the requests are writes
 */
@Offered
public record JoinCost(
    double writtenBytes,
    double readBytes,
    double rereadBytes,
    double requests,
    double cycles,
    double seconds,
    double writeRequests) {
  @Offered public static final JoinCost NONE = new JoinCost(0, 0, 0, 0, 0);

  /** Work whose requests are all of about one size. */
  public JoinCost(
      double writtenBytes,
      double readBytes,
      double rereadBytes,
      double requests,
      double cycles,
      double seconds) {
    this(
        writtenBytes,
        readBytes,
        rereadBytes,
        requests,
        cycles,
        seconds,
        requests * writtenBytes / Math.max(1, writtenBytes + readBytes + rereadBytes));
  }

  /** Work that is all left to the planner to price. */
  public JoinCost(
      double writtenBytes, double readBytes, double rereadBytes, double requests, double cycles) {
    this(writtenBytes, readBytes, rereadBytes, requests, cycles, 0);
  }

  public static JoinCost ofSeconds(double seconds) {
    return new JoinCost(0, 0, 0, 0, 0, seconds);
  }

  @Offered
  public static JoinCost of(Work work, double units) {
    return new JoinCost(0, 0, 0, 0, work.cycles() * units);
  }

  /** Writing a share of an input to spill runs and reading it back, in blocks of a given size. */
  @Offered
  public static JoinCost spilling(InputFacts input, double share, int blockBytes) {
    double bytes = input.spilledBytes() * share;
    double cycles =
        2
            * (input.rows() * share * input.columns() * Work.ENCODE_VALUE.cycles()
                + bytes * (Work.COPY_BYTE.cycles() + Work.CHECKSUM_BYTE.cycles()));
    return new JoinCost(bytes, bytes, 0, 2 * bytes / blockBytes, cycles);
  }

  @Offered
  public JoinCost plus(JoinCost other) {
    return new JoinCost(
        writtenBytes + other.writtenBytes,
        readBytes + other.readBytes,
        rereadBytes + other.rereadBytes,
        requests + other.requests,
        cycles + other.cycles,
        seconds + other.seconds,
        writeRequests + other.writeRequests);
  }

  public JoinCost plus(Work work, double units) {
    return plus(of(work, units));
  }

  @Offered
  public JoinCost times(double factor) {
    return new JoinCost(
        writtenBytes * factor,
        readBytes * factor,
        rereadBytes * factor,
        requests * factor,
        cycles * factor,
        seconds * factor,
        writeRequests * factor);
  }

  /** The device's time for the transfers, when so many workers each keep two in flight. */
  public double transferSeconds(DeviceProfile device, int workers) {
    return device.writeSeconds(writtenBytes, writeRequests, 2 * workers)
        + device.readSeconds(readBytes + rereadBytes, requests - writeRequests, 2 * workers);
  }

  /** Its modelled time on a device. */
  public double secondsOn(DeviceProfile device, int workers) {
    double transfers = transferSeconds(device, workers);
    double processing = cycles / device.cyclesPerSecond() / workers;
    // The two overlap within a phase, but a join's phases are seldom evenly balanced.
    return Math.max(transfers, processing) + Math.min(transfers, processing) / 2 + seconds;
  }

  /**
   * What is left of it once the first spills of rows from tape are set aside. Those are written
   * while the tape streams, each block after the last, on disks that have nothing else to do.
   */
  public JoinCost besideTapeScans(JoinFacts join) {
    double first = 0;
    double hidden = 0;
    for (InputFacts input : List.of(join.build(), join.probe())) {
      StoredInput tape = input.stored().filter(StoredInput::isOnTape).orElse(null);
      if (tape != null) {
        double scanSeconds = tape.bytes() / tape.device().readBytesPerSecond();
        first += input.spilledBytes();
        hidden +=
            Math.min(input.spilledBytes(), scanSeconds * join.spillDevice().writeBytesPerSecond());
      }
    }
    double appended = writeRequests * Math.min(1, first / Math.max(1, writtenBytes));
    return new JoinCost(
        Math.max(0, writtenBytes - hidden),
        readBytes,
        rereadBytes,
        requests - appended,
        cycles,
        seconds,
        writeRequests - appended);
  }

  /** The same work done by one of a join's workers while the others wait. */
  public JoinCost serial(JoinFacts join) {
    double waiting =
        transferSeconds(join.spillDevice(), 1)
            - transferSeconds(join.spillDevice(), join.workers());
    return new JoinCost(
        writtenBytes,
        readBytes,
        rereadBytes,
        requests,
        cycles * join.workers(),
        seconds + waiting,
        writeRequests);
  }
}
