package dev.tenon.sql.typing;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tenon.core.schedule.Cancellation;
import dev.tenon.core.type.DataType;
import dev.tenon.operators.expression.cast.Casts;
import java.nio.charset.Charset;
import java.util.List;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeSystemImpl;
import org.apache.calcite.sql.type.SqlTypeFactoryImpl;
import org.apache.calcite.sql.type.SqlTypeMappingRule;
import org.apache.calcite.sql.type.SqlTypeName;
import org.jspecify.annotations.Nullable;

/** Makes Calcite's types with Tenon's limits, and with its rules for unions. */
public final class TypeFactory extends SqlTypeFactoryImpl {
  public TypeFactory() {
    super(new Bounds());
  }

  @Override
  public Charset getDefaultCharset() {
    return UTF_8;
  }

  @Override
  public @Nullable RelDataType leastRestrictive(List<RelDataType> types, SqlTypeMappingRule rule) {
    DataType common = null;
    for (RelDataType each : types) {
      DataType type = Types.find(each);
      if (type == null) {
        return super.leastRestrictive(types, rule);
      } else if (each.getSqlTypeName() != SqlTypeName.NULL) {
        if (common != null && !Types.areAlike(common, type)) {
          return null;
        }
        common = common == null ? type : Casts.commonType(common, type);
      }
    }
    boolean nullable = types.stream().anyMatch(RelDataType::isNullable);
    return common == null ? types.get(0) : Types.toRelType(this, common, nullable);
  }

  /** Calcite comes here for each type that it makes, and has no hook of its own for stopping. */
  @Override
  protected RelDataType canonize(RelDataType type) {
    Cancellation.poll();
    return super.canonize(type);
  }

  private static final class Bounds extends RelDataTypeSystemImpl {
    /** The leading field of an interval, so that INTERVAL '1000' DAY needs no precision. */
    private static final int INTERVAL_DIGITS = 9;

    @Override
    public int getMaxPrecision(SqlTypeName name) {
      return switch (name) {
        case DECIMAL -> DataType.MAX_DECIMAL_DIGITS;
        case CHAR, VARCHAR -> Integer.MAX_VALUE;
        case TIMESTAMP -> Types.TIMESTAMP_DIGITS;
        default -> super.getMaxPrecision(name);
      };
    }

    @Override
    public int getMaxScale(SqlTypeName name) {
      return name == SqlTypeName.DECIMAL ? DataType.MAX_DECIMAL_DIGITS : super.getMaxScale(name);
    }

    @Override
    public int getDefaultPrecision(SqlTypeName name) {
      if (SqlTypeName.INTERVAL_TYPES.contains(name)) {
        return INTERVAL_DIGITS;
      }
      return name == SqlTypeName.TIMESTAMP
          ? Types.TIMESTAMP_DIGITS
          : super.getDefaultPrecision(name);
    }

    @Override
    public boolean shouldConvertRaggedUnionTypesToVarying() {
      return true;
    }
  }
}
