package dev.tenon.storage.transaction;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(30)
class LockTableTest {
  private static final Resource A = Resource.table("a");
  private static final Resource B = Resource.table("b");

  private final LockTable locks = new LockTable();
  private final LockTable.Owner first = new LockTable.Owner();
  private final LockTable.Owner second = new LockTable.Owner();
  private final LockTable.Owner third = new LockTable.Owner();

  private CompletableFuture<Void> queue(LockTable.Owner owner, Resource resource, LockMode mode) {
    CompletableFuture<Void> granted =
        CompletableFuture.runAsync(
            () -> locks.lock(owner, resource, mode, 20_000, () -> {}),
            task -> new Thread(task).start());
    while (!locks.isWaiting(owner)) {
      Thread.onSpinWait();
    }
    return granted;
  }

  @Test
  void modesConflictAsInTheTextbook() {
    List<String> matrix = new ArrayList<>();
    for (LockMode held : LockMode.values()) {
      matrix.add(
          Stream.of(LockMode.values())
              .map(asked -> held.conflictsWith(asked) ? "x" : ".")
              .collect(Collectors.joining()));
    }
    assertThat(matrix).containsExactly("....x", "..xxx", ".x.xx", ".xxxx", "xxxxx");
  }

  @Test
  void aNewcomerCannotPassAWaiterButAHolderCan() {
    assertThat(locks.tryLock(first, A, LockMode.SHARED)).isTrue();
    CompletableFuture<Void> waiting = queue(second, A, LockMode.EXCLUSIVE);
    assertThat(locks.tryLock(third, A, LockMode.SHARED)).isFalse();
    assertThat(locks.tryLock(first, A, LockMode.EXCLUSIVE)).isTrue();
    locks.unlockAll(first);
    waiting.join();
    assertThat(locks.tryLock(first, A, LockMode.SHARED)).isFalse();
  }

  @Test
  void aCycleThroughAQueueEndsTheWaitOfItsLowestRank() {
    second.rank = LockTable.Rank.RESTARTABLE;
    locks.tryLock(first, A, LockMode.SHARED);
    locks.tryLock(third, B, LockMode.EXCLUSIVE);
    CompletableFuture<Void> victim = queue(second, A, LockMode.EXCLUSIVE);
    CompletableFuture<Void> behindIt = queue(third, A, LockMode.SHARED);
    CompletableFuture<Void> closing = queue(first, B, LockMode.SHARED);
    assertThatThrownBy(victim::join).hasMessageContaining("deadlock");
    behindIt.join();
    locks.unlockAll(third);
    closing.join();
  }

  @Test
  void aWaiterThatTimesOutLeavesTheQueue() {
    locks.tryLock(first, A, LockMode.SHARED);
    assertThatThrownBy(() -> locks.lock(second, A, LockMode.EXCLUSIVE, 1, () -> {}))
        .hasMessageContaining("lock_timeout of 1 ms");
    assertThat(locks.tryLock(third, A, LockMode.SHARED)).isTrue();
  }
}
