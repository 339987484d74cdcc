package dev.tenon.core.type;

import com.google.common.base.Ascii;
import com.google.common.base.Splitter;
import com.google.common.collect.ImmutableMap;
import dev.tenon.core.error.SqlState;
import dev.tenon.core.error.TenonException;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Conversions between instants and what a zone's clocks show, both in microseconds since 1970. */
public final class TimeZones {
  public static final String REGION_MARK = ":";

  private TimeZones() {}

  /** The fixed offset of an abbreviation in any case, or null if it is not one. */
  public static @Nullable ZoneOffset abbreviated(String name) {
    return Abbreviations.OFFSETS.get(Ascii.toUpperCase(name));
  }

  /**
   * The zone that a value or a function names. As in PostgreSQL, an abbreviation comes first, so
   * CET has no summer time. After {@link #REGION_MARK}, a name is read as a setting is.
   */
  public static ZoneId named(String name) {
    if (name.startsWith(REGION_MARK)) {
      return ofSetting(name.substring(REGION_MARK.length()));
    }
    ZoneOffset fixed = abbreviated(name);
    return fixed != null ? fixed : ofSetting(name);
  }

  /**
   * The zone with a name such as {@code Europe/Vienna}, or an offset east of Greenwich, or else an
   * abbreviation.
   */
  public static ZoneId ofSetting(String name) {
    try {
      return ZoneId.of(name);
    } catch (DateTimeException inAnotherCase) {
      return ZoneId.getAvailableZoneIds().stream()
          .filter(name::equalsIgnoreCase)
          .findFirst()
          .map(ZoneId::of)
          .or(() -> Optional.ofNullable(abbreviated(name)))
          .orElseThrow(
              () ->
                  new TenonException(
                      SqlState.INVALID_PARAMETER,
                      "there is no time zone '"
                          + Ascii.truncate(name, 60, "...")
                          + "'; give a name such as 'Europe/Vienna', or an offset such as '+02:00'"));
    }
  }

  public static long toLocal(long instant, ZoneId zone) {
    Instant second = Instant.ofEpochSecond(Math.floorDiv(instant, Dates.MICROS_PER_SECOND));
    return Dates.checkMicros(
        instant + zone.getRules().getOffset(second).getTotalSeconds() * Dates.MICROS_PER_SECOND);
  }

  /** A time that the clocks skip or repeat is read as standard time, as PostgreSQL reads it. */
  public static long toInstant(long local, ZoneId zone) {
    ZonedDateTime time = Dates.dateTime(local).atZone(zone).withLaterOffsetAtOverlap();
    return Dates.checkMicros(Dates.micros(time.toInstant()));
  }

  /** Those that have always meant one offset. Where two regions share one, it is PostgreSQL's. */
  private static final class Abbreviations {
    static final ImmutableMap<String, ZoneOffset> OFFSETS =
        read(
"""
-10:00 HST TAHT
-09:30 MART
-09:00 AKST GAMT
-08:00 AKDT PST
-07:00 MST PDT
-06:00 CST MDT GALT
-05:00 ACT COT CDT EST PET
-04:00 BOT EDT AMT AST
-03:30 NFT NST
-03:00 BRT CLST GFT PMST PYST UYT WGT ADT
-02:30 NDT
-02:00 BRST FNT PMDT UYST WGST
-01:00 EGT AZOT
+00:00 EGST AZOST GMT UCT UT UTC Z ZULU WET
+01:00 WAT BST CET MET MEZ WEST
+02:00 SAST IST CEST EET MEST MESZ
+03:00 EAT IDT EEST FET
+04:00 MSD MUT RET SCT
+04:30 AFT
+05:00 PKT TJT UZT MVT TFT
+05:45 NPT
+06:00 BDT BTT
+06:30 MMT
+07:00 ICT CXT
+08:00 BNT HKT MYT PHT AWST
+08:45 ACWST
+09:00 JST KST PWT
+09:30 ACST
+10:00 AEST PGT
+10:30 ACDT LHST
+11:00 AEDT VUT
+12:00 NZT NZST FJT
+12:45 CHAST
+13:00 NZDT TOT
+13:45 CHADT
""");

    private static ImmutableMap<String, ZoneOffset> read(String table) {
      ImmutableMap.Builder<String, ZoneOffset> offsets = ImmutableMap.builder();
      for (String line : table.lines().toList()) {
        List<String> words = Splitter.on(' ').splitToList(line);
        words.stream().skip(1).forEach(name -> offsets.put(name, ZoneOffset.of(words.get(0))));
      }
      return offsets.buildOrThrow();
    }
  }
}
