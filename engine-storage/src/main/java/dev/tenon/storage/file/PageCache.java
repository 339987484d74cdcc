package dev.tenon.storage.file;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.Policy;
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
  private final Cache<Long, Object> entries =
      Caffeine.newBuilder()
          .executor(Runnable::run)
          .maximumWeight(0)
          .weigher(
              (Long key, Object entry) ->
                  ENTRY_OVERHEAD_BYTES
                      + (entry instanceof byte[] page
                          ? page.length
                          : ((Derived) entry).memoryBytes()))
          .build();

  private final Policy.Eviction<Long, Object> eviction = entries.policy().eviction().orElseThrow();

  /** For each page that anything was derived from, the greatest part. */
  private final Map<Integer, Integer> lastParts = new ConcurrentHashMap<>();

  private volatile long capacityBytes;

  void resize(long bytes) {
    capacityBytes = bytes;
    eviction.setMaximum(bytes);
  }

  long capacityBytes() {
    return capacityBytes;
  }

  byte @Nullable [] get(int number) {
    return (byte[]) entries.getIfPresent((long) number);
  }

  void put(int number, byte[] page) {
    entries.put((long) number, page);
  }

  @Nullable Derived get(int number, int part) {
    return (Derived) entries.getIfPresent(key(number, part));
  }

  void put(int number, int part, Derived made) {
    lastParts.merge(number, part, Math::max);
    entries.put(key(number, part), made);
  }

  /** The halves of a long are hashed by their XOR, which the part's multiple keeps apart. */
  private static long key(int number, int part) {
    return ((part + 1) * 0x9E3779B1L << Integer.SIZE) | number;
  }

  void remove(int number) {
    entries.invalidate((long) number);
    Integer last = lastParts.remove(number);
    for (int part = 0; last != null && part <= last; part++) {
      entries.invalidate(key(number, part));
    }
  }
}
