package dev.tenon.storage.file;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Pages that passed their checksum, and what is {@link Derived} from them. It evicts on the
 * caller's thread, so it shrinks at once.
 */
final class PageCache {
  /** The array's header, the key and Caffeine's node. */
  private static final int ENTRY_OVERHEAD_BYTES = 96;

  /** A page's key is its number. What is derived from it has its part, plus one, above that. */
  private volatile @Nullable Cache<Long, Object> entries;

  /** For each page that anything was derived from, the greatest part. */
  private final Map<Integer, Integer> lastParts = new ConcurrentHashMap<>();

  private volatile long capacityBytes;

  synchronized void resize(long bytes) {
    capacityBytes = bytes;
    Cache<Long, Object> made = entries;
    if (made != null) {
      made.policy().eviction().orElseThrow().setMaximum(bytes);
    }
  }

  /** Loading Caffeine takes a tenth of a second, so it waits for the first page. */
  private Cache<Long, Object> entries() {
    Cache<Long, Object> made = entries;
    return made != null ? made : create();
  }

  private synchronized Cache<Long, Object> create() {
    Cache<Long, Object> made = entries;
    if (made == null) {
      made =
          Caffeine.newBuilder()
              .executor(Runnable::run)
              .maximumWeight(capacityBytes)
              .weigher(PageCache::weigh)
              .build();
      entries = made;
    }
    return made;
  }

  private static int weigh(Long key, Object entry) {
    return ENTRY_OVERHEAD_BYTES
        + (entry instanceof byte[] page ? page.length : ((Derived) entry).memoryBytes());
  }

  long capacityBytes() {
    return capacityBytes;
  }

  byte @Nullable [] get(int number) {
    return (byte[]) entries().getIfPresent((long) number);
  }

  void put(int number, byte[] page) {
    entries().put((long) number, page);
  }

  @Nullable Derived get(int number, int part) {
    return (Derived) entries().getIfPresent(key(number, part));
  }

  void put(int number, int part, Derived made) {
    lastParts.merge(number, part, Math::max);
    entries().put(key(number, part), made);
  }

  /** The halves of a long are hashed by their XOR, which the part's multiple keeps apart. */
  private static long key(int number, int part) {
    return (((part + 1) * 0x9E3779B1L) << Integer.SIZE) | number;
  }

  void remove(int number) {
    entries().invalidate((long) number);
    Integer last = lastParts.remove(number);
    for (int part = 0; last != null && part <= last; part++) {
      entries().invalidate(key(number, part));
    }
  }
}
