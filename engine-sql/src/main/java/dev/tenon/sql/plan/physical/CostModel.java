package dev.tenon.sql.plan.physical;

import dev.tenon.core.setting.Settings;
import dev.tenon.operators.join.InputFacts;
import dev.tenon.operators.join.JoinCost;
import dev.tenon.sql.plan.estimate.ColumnFacts;
import dev.tenon.storage.catalog.Table;
import dev.tenon.storage.device.DeviceProfile;
import dev.tenon.storage.device.MediumProfile;
import dev.tenon.storage.store.Store;
import java.util.Optional;
import org.apache.calcite.util.ImmutableBitSet;

/**
 * Turns work into modelled seconds, by the devices, the memory and the workers that a query has.
 *
 * @param workBytes the memory that an operator which can spill may count on
 */
public record CostModel(Store store, Settings settings, ColumnFacts facts, long workBytes) {

  int workers() {
    return settings.get(Settings.THREADS);
  }

  int pageBytes() {
    return store.file().pageBytes();
  }

  DeviceProfile deviceOf(Table table) {
    return store.profile(table.device());
  }

  DeviceProfile spillDevice() {
    return store.profile(settings.get(Settings.TEMP_DEVICE)).forSpills();
  }

  /** The most that may be spilled at once, where the spill device sets a limit to plan by. */
  long spillRoom() {
    return store.profile(settings.get(Settings.TEMP_DEVICE)).medium()
            instanceof MediumProfile.TapeLibrary tape
        ? tape.stagingBytes()
        : Long.MAX_VALUE;
  }

  /** Whether single rows of a table can be fetched at a bearable cost. */
  boolean allowsFetch(Table table) {
    return !deviceOf(table).isTape();
  }

  /** Whether a table's indexes may be used. Active disks and tape are for scanning. */
  boolean allowsIndexes(Table table) {
    return allowsFetch(table) && !deviceOf(table).hasActiveDisks();
  }

  /** Whether reading a table again would find it in the cache. */
  boolean staysCached(Table table) {
    return settings.get(Settings.PAGE_CACHE) && store.file().fitsCache(table.contents().pages());
  }

  double textBytes(ImmutableBitSet held) {
    return held.asList().stream().mapToDouble(facts::textBytes).sum();
  }

  double spilledBytes(ImmutableBitSet held) {
    return held.asList().stream().mapToDouble(facts::spilledBytes).sum();
  }

  /** What is expected of some rows that hold the given columns, apart from any join. */
  InputFacts rows(double rows, ImmutableBitSet held) {
    return new InputFacts(
        rows, held.cardinality(), textBytes(held), spilledBytes(held), 1, false, Optional.empty());
  }

  /** The modelled seconds of some work, on a device. */
  double seconds(JoinCost cost, DeviceProfile device) {
    return cost.secondsOn(device, workers());
  }

  double seconds(JoinCost cost) {
    return seconds(cost, spillDevice());
  }

  /** The seconds of processor work that the workers share. */
  double seconds(double cycles) {
    return cycles / spillDevice().cyclesPerSecond() / workers();
  }

  /**
   * The seconds of an operator that works on each row as it passes, given the cycles for all rows.
   */
  double streaming(Goal goal, double cycles) {
    return seconds(cycles) * goal.share() * goal.runs() * (goal.isOrdered() ? workers() : 1);
  }

  boolean isEmulated(Table table) {
    return store.device(table.device()).isEmulated();
  }
}
