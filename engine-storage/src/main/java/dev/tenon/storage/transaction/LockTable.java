package dev.tenon.storage.transaction;

import static java.util.Objects.requireNonNull;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The locks of one database.
 *
 * <ol>
 *   <li>Requests are granted in their order, except that a holder goes before those who hold
 *       nothing of the resource, since they may be waiting for it.
 *   <li>The waits form no cycle: a request that would close one ends the wait of one member.
 * </ol>
 */
final class LockTable {
  /** How often a waiter looks whether its statement has been cancelled. */
  private static final long POLL_MILLIS = 20;

  private final Map<Resource, Queue> queues = new HashMap<>();

  /** Whom a deadlock should spare. The earliest of these in a cycle is its victim. */
  enum Rank {
    /** It can start again without its application's knowing. */
    RESTARTABLE,
    ORDINARY,
    /** It has been promised that no other transaction makes it fail. */
    GUARDED
  }

  /** One transaction's locks. It waits for at most one at a time. */
  static final class Owner {
    private final List<Request> held = new ArrayList<>();
    private @Nullable Request awaited;
    volatile Rank rank = Rank.ORDINARY;
  }

  private static final class Request {
    final Owner owner;
    final Resource resource;
    final LockMode mode;
    final Queue queue;
    long order;
    boolean granted;
    @Nullable CountDownLatch decided;

    Request(Owner owner, Resource resource, LockMode mode, Queue queue) {
      this.queue = queue;
      this.owner = owner;
      this.resource = resource;
      this.mode = mode;
    }

    boolean conflictsWith(Request other) {
      return owner != other.owner && mode.conflictsWith(other.mode);
    }
  }

  private static final class Queue {
    final List<Request> holders = new ArrayList<>(1);
    final List<Request> waiters = new ArrayList<>(0);

    boolean isHeldBy(Owner owner) {
      for (Request holder : holders) {
        if (holder.owner == owner) {
          return true;
        }
      }
      return false;
    }

    /** The owners that a request, queued or new, must wait for. */
    List<Owner> blockers(Request request) {
      List<Owner> blockers = new ArrayList<>(0);
      for (Request holder : holders) {
        if (holder.conflictsWith(request)) {
          blockers.add(holder.owner);
        }
      }
      int ahead = waiters.isEmpty() || isHeldBy(request.owner) ? 0 : waiters.size();
      for (int i = 0; i < ahead && waiters.get(i) != request; i++) {
        if (waiters.get(i).conflictsWith(request)) {
          blockers.add(waiters.get(i).owner);
        }
      }
      return blockers;
    }
  }

  private long grants;

  /** Takes a lock if that needs no wait. */
  synchronized boolean tryLock(Owner owner, Resource resource, LockMode mode) {
    Queue queue = queues.computeIfAbsent(resource, any -> new Queue());
    for (Request holder : queue.holders) {
      if (holder.owner == owner && holder.mode == mode) {
        return true;
      }
    }
    Request request = new Request(owner, resource, mode, queue);
    boolean free =
        (queue.holders.isEmpty() && queue.waiters.isEmpty()) || queue.blockers(request).isEmpty();
    if (free) {
      grant(request);
    }
    return free;
  }

  /** Adds a shared holder, ahead of any waiters, to a resource that a partner still holds so. */
  synchronized boolean tryJoin(Owner owner, Resource resource, Owner partner) {
    Queue queue = queues.get(resource);
    boolean joins =
        queue != null
            && queue.isHeldBy(partner)
            && queue.holders.stream().allMatch(holder -> holder.mode == LockMode.SHARED);
    if (joins) {
      grant(new Request(owner, resource, LockMode.SHARED, requireNonNull(queue)));
    }
    return joins;
  }

  /**
   * Takes a lock, waiting for it if need be.
   *
   * @throws TenonException on a deadlock, a timeout or a cancellation
   */
  void lock(
      Owner owner, Resource resource, LockMode mode, long timeoutMillis, Runnable checkCancelled) {
    Request request;
    CountDownLatch decided;
    synchronized (this) {
      if (tryLock(owner, resource, mode)) {
        return;
      } else if (timeoutMillis == 0) {
        throw timedOut(resource, 0);
      }
      request = new Request(owner, resource, mode, requireNonNull(queues.get(resource)));
      decided = new CountDownLatch(1);
      request.decided = decided;
      enqueue(request);
    }
    try {
      long start = System.nanoTime();
      while (!Uninterruptibles.awaitUninterruptibly(decided, POLL_MILLIS, TimeUnit.MILLISECONDS)) {
        checkCancelled.run();
        if (TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start) >= timeoutMillis) {
          throw timedOut(resource, timeoutMillis);
        }
      }
    } finally {
      withdraw(request);
    }
    if (!request.granted) {
      throw new TenonException(
          SqlState.DEADLOCK,
          "deadlock: this transaction waited for "
              + resource.label()
              + ", held by one that was waiting for it in turn; roll back, and try it again");
    }
  }

  private static TenonException timedOut(Resource resource, long timeoutMillis) {
    return new TenonException(
        SqlState.LOCK_TIMEOUT,
        "another connection is still writing to "
            + resource.label()
            + " after the lock_timeout of "
            + timeoutMillis
            + " ms; end its transaction, or try again");
  }

  private void enqueue(Request request) {
    Owner owner = request.owner;
    Queue queue = request.queue;
    queue.waiters.add(queue.isHeldBy(owner) ? 0 : queue.waiters.size(), request);
    owner.awaited = request;
    List<Owner> cycle = new ArrayList<>();
    while (findPath(owner, owner, new HashSet<>(), cycle)) {
      Owner victim = Collections.min(cycle, Comparator.comparing(member -> member.rank));
      withdraw(requireNonNull(victim.awaited));
      cycle.clear();
    }
  }

  /** Whether one owner waits, perhaps through others, for another. If so they are in the path. */
  private boolean findPath(Owner from, Owner to, Set<Owner> seen, List<Owner> path) {
    Request awaited = from.awaited;
    if (awaited == null || !seen.add(from)) {
      return false;
    }
    path.add(from);
    for (Owner blocker : awaited.queue.blockers(awaited)) {
      if (blocker == to || findPath(blocker, to, seen, path)) {
        return true;
      }
    }
    path.remove(path.size() - 1);
    return false;
  }

  private synchronized void withdraw(Request request) {
    if (request.owner.awaited == request) {
      endWait(request);
      serve(request);
    }
  }

  private void endWait(Request request) {
    request.queue.waiters.remove(request);
    request.owner.awaited = null;
    requireNonNull(request.decided).countDown();
  }

  private void grant(Request request) {
    request.granted = true;
    request.order = grants++;
    request.queue.holders.add(request);
    request.owner.held.add(request);
  }

  /** Grants what can be granted now that a request has left its queue. */
  private void serve(Request gone) {
    Queue queue = gone.queue;
    for (int i = 0; i < queue.waiters.size(); i++) {
      Request waiter = queue.waiters.get(i);
      if (queue.blockers(waiter).isEmpty()) {
        grant(waiter);
        endWait(waiter);
        i--;
      }
    }
    if (queue.holders.isEmpty() && gone.resource.isData()) {
      queues.remove(gone.resource);
    }
  }

  /** A moment, for {@link #unlockDataSince}. */
  synchronized long mark() {
    return grants;
  }

  /** Gives up the locks on tables, rows and keys that were granted after a mark. */
  synchronized void unlockDataSince(Owner owner, long mark) {
    for (int i = owner.held.size() - 1; i >= 0 && owner.held.get(i).order >= mark; i--) {
      if (owner.held.get(i).resource.isData()) {
        release(owner, i);
      }
    }
  }

  /** Gives up one lock, if it is held. */
  synchronized void unlock(Owner owner, Resource resource, LockMode mode) {
    for (int i = owner.held.size() - 1; i >= 0; i--) {
      if (owner.held.get(i).mode == mode && owner.held.get(i).resource.equals(resource)) {
        release(owner, i);
        return;
      }
    }
  }

  synchronized void unlockAll(Owner owner) {
    for (int i = owner.held.size() - 1; i >= 0; i--) {
      release(owner, i);
    }
  }

  private void release(Owner owner, int position) {
    Request request = owner.held.remove(position);
    request.queue.holders.remove(request);
    serve(request);
  }

  synchronized boolean isWaiting(Owner owner) {
    return owner.awaited != null;
  }
}
