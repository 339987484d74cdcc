package dev.tenon.hibernate;

import java.time.Duration;
import org.hibernate.boot.model.FunctionContributions;
import org.hibernate.dialect.function.CommonFunctionFactory;
import org.hibernate.dialect.function.json.JsonArrayAggFunction;
import org.hibernate.dialect.function.json.JsonObjectAggFunction;
import org.hibernate.query.SemanticException;
import org.hibernate.query.common.TemporalUnit;
import org.hibernate.query.sqm.function.SqmFunctionRegistry;
import org.hibernate.type.spi.TypeConfiguration;

/** HQL's functions in terms of Tenon's, where Hibernate's defaults do not fit. */
final class HqlFunctions {
  private HqlFunctions() {}

  static void register(FunctionContributions contributions) {
    CommonFunctionFactory common = new CommonFunctionFactory(contributions);
    SqmFunctionRegistry registry = contributions.getFunctionRegistry();
    TypeConfiguration types = contributions.getTypeConfiguration();

    common.cot();
    common.cbrt();
    common.log();
    common.log2();
    common.log10();
    common.pi();
    common.radians();
    common.degrees();
    common.sinh();
    common.cosh();
    common.tanh();
    common.rand();
    common.trunc_dateTrunc();
    bits(registry, "bitand", "(?1 & ?2)", 2);
    bits(registry, "bitor", "(?1 | ?2)", 2);
    bits(registry, "bitxor", "xor(?1,?2)", 2);
    bits(registry, "bitnot", "(-1-(?1))", 1);

    common.ascii();
    common.char_chr();
    common.initcap();
    common.repeat();
    common.reverse();
    common.translate();
    common.substr();
    common.trim2();
    common.position();
    common.overlay();
    common.insert_overlay();
    common.locate_positionSubstring();
    common.concat_pipeOperator();
    common.octetLength();
    common.bitLength();
    common.regexpLike();
    common.hex("encode(?1,'hex')");
    common.md5("decode(md5(?1),'hex')");
    common.sha("decode(sha256(?1),'hex')");

    common.dateTrunc();
    common.lastDay();
    common.localtimeLocaltimestamp();
    common.toCharNumberDateTimestamp();

    common.everyAny_boolAndOr();
    common.listagg(null);
    common.median();
    common.stddev();
    common.stddevPopSamp();
    common.variance();
    common.varPopSamp();
    common.covarPopSamp();
    common.corr();
    common.regrLinearRegressionAggregates();
    common.inverseDistributionOrderedSetAggregates();
    common.windowFunctions();

    common.jsonValue_no_passing();
    common.jsonQuery_no_passing();
    common.jsonExists_no_passing();
    common.jsonObject();
    common.jsonArray();
    registry.register("json_arrayagg", new JsonArrayAggFunction(true, types));
    registry.register("json_objectagg", new JsonObjectAggFunction(" value ", true, types));
    common.generateSeries_recursive(10_000, true, false);
  }

  private static void bits(
      SqmFunctionRegistry registry, String name, String pattern, int arguments) {
    registry.patternDescriptorBuilder(name, pattern).setExactArgumentCount(arguments).register();
  }

  /** Takes field ?1 from ?2. HQL counts the days of the week from Sunday as 1. */
  static String extract(TemporalUnit unit) {
    return switch (unit) {
      case DAY_OF_WEEK -> "(extract(dow from ?2)+1)";
      case DAY_OF_MONTH -> "extract(day from ?2)";
      case DAY_OF_YEAR -> "extract(doy from ?2)";
      case SECOND -> "(extract(microsecond from ?2)/1e6)";
      default -> "extract(?1 from ?2)";
    };
  }

  /** Adds ?2 of a unit to ?3. The native unit is the microsecond. */
  static String add(TemporalUnit unit, boolean toDate) {
    String interval =
        switch (unit) {
          case NANOSECOND -> "(?2)/1e3*interval '1 microsecond'";
          case NATIVE -> "(?2)*interval '1 microsecond'";
          case QUARTER -> "(?2)*interval '3 months'";
          default -> "(?2)*interval '1 " + unit + "'";
        };
    return toDate && unit.isDateUnit()
        ? "cast(?3+" + interval + " as date)"
        : "(?3+" + interval + ")";
  }

  /** Counts the whole units from ?2 to ?3. */
  static String difference(TemporalUnit unit, boolean ofTimes) {
    String months = "(extract(year from age(?3,?2))*12+extract(month from age(?3,?2)))";
    String micros =
        ofTimes
            ? "cast(extract(epoch from ?3-?2)*1000000 as bigint)"
            : "date_diff('microsecond',?2,?3)";
    return switch (unit) {
      case YEAR -> "extract(year from age(?3,?2))";
      case QUARTER -> "div(" + months + ",3)";
      case MONTH -> months;
      case WEEK -> whole(micros, Duration.ofDays(7));
      case DAY -> whole(micros, Duration.ofDays(1));
      case HOUR -> whole(micros, Duration.ofHours(1));
      case MINUTE -> whole(micros, Duration.ofMinutes(1));
      case SECOND -> whole(micros, Duration.ofSeconds(1));
      case NATIVE -> micros;
      case NANOSECOND -> "(cast(" + micros + " as decimal(30,0))*1000)";
      default -> throw new SemanticException("A difference cannot be counted in " + unit);
    };
  }

  private static String whole(String micros, Duration unit) {
    return "(" + micros + "/" + unit.toNanos() / 1000 + ")";
  }
}
