package dev.tenon.operators.join.tape;

import dev.tenon.core.memory.ByteSize;
import dev.tenon.core.schedule.Work;
import dev.tenon.operators.join.InputFacts;
import dev.tenon.operators.join.JoinCost;
import dev.tenon.operators.join.JoinFacts;
import dev.tenon.operators.join.StoredInput;
import dev.tenon.operators.join.spill.Partitioning;
import dev.tenon.storage.device.DeviceProfile;
import dev.tenon.storage.device.MediumProfile;
import dev.tenon.storage.spill.SpillSpace;
import java.util.Optional;

/** What the steps of a tape join are expected to take, in seconds, and whether they have room. */
record TapeCosts(JoinFacts join, DeviceProfile tape, MediumProfile.TapeLibrary library) {
  /** A run has one block in flight while it works on another, so it keeps two disks busy. */
  private static final int DISKS_PER_RUN = 2;

  /** What a scan has asked for ahead of the row that it is at, on average. */
  private static final int SCAN_AHEAD_BYTES = 384 << 10;

  /** Nothing if neither input is on tape. */
  static Optional<TapeCosts> of(JoinFacts join) {
    return onTape(join.probe())
        .or(() -> onTape(join.build()))
        .map(StoredInput::device)
        .map(tape -> new TapeCosts(join, tape, (MediumProfile.TapeLibrary) tape.medium()));
  }

  private static Optional<StoredInput> onTape(InputFacts input) {
    return input.stored().filter(StoredInput::isOnTape);
  }

  /** Why the staging space will not do, if it will not. */
  Optional<String> lackOfStaging(double neededBytes) {
    return lack("staging space", library.stagingBytes(), neededBytes);
  }

  /** The same for the scratch tape after an input. */
  Optional<String> lackOfTape(InputFacts owner, double neededBytes) {
    double table = onTape(owner).map(StoredInput::bytes).orElse(0.0);
    return lack("scratch tape", (long) (library.cartridgeBytes() - table), neededBytes);
  }

  static Optional<String> lack(String what, long bytes, double neededBytes) {
    return neededBytes <= bytes
        ? Optional.empty()
        : Optional.of(ByteSize.shortage(what, bytes, neededBytes));
  }

  /** Reading an input for the first time, which every algorithm does. */
  double scan(InputFacts input) {
    return input.stored().map(at -> at.bytes() / at.device().readBytesPerSecond()).orElse(0.0);
  }

  /** Reading it again; what is not a table has been copied to tape. */
  double rescan(InputFacts input) {
    return input
        .stored()
        .map(at -> at.rescanSeconds() + input.rescan().map(this::processing).orElse(0.0))
        .orElse(fromTape(input.spilledBytes()));
  }

  /** Going back to the start of some bytes on tape, and reading them. */
  double fromTape(double bytes) {
    return locate(bytes) + bytes / tape.readBytesPerSecond();
  }

  double locate(double distanceBytes) {
    return library.locateSeconds(0, (long) distanceBytes);
  }

  /** Reading or writing one run that has the disks to itself. */
  double sequential(double bytes) {
    DeviceProfile disks = library.stagingDisks();
    return bytes / disks.readBytesPerSecond() * Math.max(1.0, disks.disks() / 1.0 / DISKS_PER_RUN);
  }

  /** Reading blocks that each need a seek. */
  double scattered(double bytes, int blockBytes) {
    DeviceProfile disks = library.stagingDisks();
    return sequential(bytes)
        + bytes / blockBytes * disks.readRequestSeconds() / Math.min(disks.disks(), DISKS_PER_RUN);
  }

  /** Writing some buckets. */
  double staging(double bytes, Partitioning shape) {
    return library
        .stagingDisks()
        .writeSeconds(bytes, bytes / shape.blockBytes(), DISKS_PER_RUN * shape.partitions());
  }

  double processing(JoinCost work) {
    return work.cycles() / tape.cyclesPerSecond();
  }

  /** The processor's time to encode an input's rows, or to decode them. */
  double coding(InputFacts input) {
    return processing(JoinCost.spilling(input, 1, SpillSpace.MAX_BLOCK_BYTES)) / 2;
  }

  /** The processor's time to make a table of an input's rows. */
  double indexing(InputFacts input) {
    return processing(
        JoinCost.of(Work.COPY_VALUE, input.rows() * input.columns())
            .plus(Work.INSERT_ROW, input.rows()));
  }

  /** What storing R on disk adds to reading it. */
  double toDisk(Partitioning shape) {
    InputFacts build = join.build();
    double writing =
        shape.partitions() == 1
            ? sequential(build.spilledBytes())
            : staging(build.spilledBytes(), shape);
    return Math.max(0, Math.max(writing, coding(build)) - scan(build));
  }

  /** What hashing an input onto tape adds to reading it. */
  double toTape(InputFacts input, Partitioning shape) {
    double bytes = input.spilledBytes();
    double bucketBytes = bytes / shape.partitions() + shape.blockBytes();
    double scans =
        Math.ceil(
            shape.partitions() / Math.max(1, Math.floor(library.stagingBytes() / bucketBytes)));
    double writing = bytes / tape.writeBytesPerSecond();
    double copying = Math.max(writing, scattered(bytes, shape.blockBytes()) + coding(input));
    double spooling = input.stored().isPresent() ? 0 : writing + rescan(input);
    return spooling
        + (scans - 1) * (rescan(input) + locate(bytes / 2))
        + Math.max(0, staging(bytes, shape) - scans * scan(input))
        + copying
        + (scans + shape.partitions() / 2.0) * Math.min(library.restartSeconds(), locate(1));
  }

  /**
   * What step II adds to reading S.
   *
   * @param filling the time to put all pieces in their buffer, if the tape were no limit
   * @param joining the time to join them all
   * @param sharedDisks the time for which both of those keep the disks busy
   */
  double iterating(
      double pieces, double filling, double joining, double sharedDisks, boolean concurrent) {
    double scan = scan(join.probe());
    double fill = Math.max(scan, filling) / pieces;
    double work = joining / pieces;
    boolean overlaps = concurrent && Relay.canOverlap(join, join.workers());
    double busy = overlaps ? Math.max(work, sharedDisks / pieces) : work;
    double idle = overlaps ? Math.max(0, busy - fill) : work;
    // The drive reads on while the host is busy, until its buffer is full and it has to restart.
    double ahead = (library.bufferBytes() + SCAN_AHEAD_BYTES) / tape.readBytesPerSecond();
    double hidden = Math.min(idle, Math.min(ahead, (scan - Math.min(scan, filling)) / pieces));
    double restart =
        idle > ahead && onTape(join.probe()).isPresent() ? library.restartSeconds() : 0;
    // That shortens the wait for the next piece, but never the joining of this one.
    double turn =
        overlaps ? Math.max(busy, fill - hidden + restart) : fill - hidden + restart + work;
    return Math.max(0, fill + work + (pieces - 1) * turn - scan);
  }
}
