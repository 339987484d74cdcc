package dev.tenon.storage.file;

/** Something that was made from some pages, and is kept in the cache until the last is freed. */
public interface Derived {
  int memoryBytes();
}
