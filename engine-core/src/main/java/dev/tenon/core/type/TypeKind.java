package dev.tenon.core.type;

/** A family of SQL types. Each constant says what the {@code long} that holds a value means. */
public enum TypeKind {
  /** 0 or 1. */
  BOOLEAN,
  SMALLINT,
  INTEGER,
  BIGINT,
  /** The unscaled value; see {@link Int128} for those that need more than 64 bits. */
  DECIMAL,
  /** The bits of a {@code double} whose value a {@code float} can hold. */
  REAL,
  /** The bits of a {@code double}. */
  DOUBLE,
  /** A reference to UTF-8 bytes, stored without trailing spaces. */
  CHAR,
  /** A reference to UTF-8 bytes. */
  VARCHAR,
  /** Days since 1970-01-01. */
  DATE,
  /** Microseconds since 1970-01-01 00:00:00. */
  TIMESTAMP,
  /** Microseconds since midnight. */
  TIME,
  /** Microseconds since 1970-01-01 00:00:00 UTC. */
  TIMESTAMPTZ,
  /** The {@link Interval#length}, with the {@link Interval#calendar} as a second half. */
  INTERVAL,
  /** A reference to any bytes. */
  VARBINARY,
  /** The last 64 bits, with the first as a second half. Both have their top bit flipped. */
  UUID,
  /** A reference to UTF-8 bytes that are known to be one JSON document. */
  JSON
}
