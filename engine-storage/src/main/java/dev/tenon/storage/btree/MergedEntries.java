package dev.tenon.storage.btree;

import dev.tenon.core.schedule.Worker;
import dev.tenon.core.vector.Text;
import java.util.ArrayList;
import java.util.List;

/** Several lists of entries as one, in the order that they share. */
public final class MergedEntries implements Entries {
  private final List<Entries> lists;
  private final boolean backward;
  private int current = -1;

  private MergedEntries(List<Entries> lists, boolean backward) {
    this.lists = new ArrayList<>(lists);
    this.backward = backward;
  }

  /** Among equal keys, an earlier list must have the lower values. */
  public static Entries of(List<Entries> lists, boolean backward) {
    return lists.size() == 1 ? lists.get(0) : new MergedEntries(lists, backward);
  }

  @Override
  public boolean next(Worker worker) {
    if (current < 0) {
      lists.removeIf(list -> !list.next(worker));
    } else if (!lists.get(current).next(worker)) {
      lists.remove(current);
    }
    current = lists.isEmpty() ? -1 : 0;
    for (int i = 1; i < lists.size(); i++) {
      Entries later = lists.get(i);
      if ((Text.compare(bytes(), key(), later.bytes(), later.key()) > 0) != backward) {
        current = i;
      }
    }
    return current >= 0;
  }

  @Override
  public byte[] bytes() {
    return lists.get(current).bytes();
  }

  @Override
  public long key() {
    return lists.get(current).key();
  }

  @Override
  public long value() {
    return lists.get(current).value();
  }
}
