package dev.tenon.jdbc.internal.metadata;

import com.google.common.collect.ImmutableMap;
import dev.tenon.core.setting.Settings;
import dev.tenon.core.type.Column;
import dev.tenon.core.type.DataType;
import dev.tenon.core.type.TypeKind;
import dev.tenon.jdbc.internal.JdbcType;
import dev.tenon.jdbc.internal.SqlErrors;
import dev.tenon.sql.session.RelationInfo;
import dev.tenon.sql.session.Session;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Types;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Describes the product, and lists a database's tables and columns. */
public final class TenonMetaData extends KeysMetaData {

  private static final int DECIMAL_RADIX = 10;

  private final Connection connection;
  private final Session session;
  private final String url;

  public TenonMetaData(Connection connection, Session session, String url) {
    this.connection = connection;
    this.session = session;
    this.url = url;
  }

  @Override
  public Connection getConnection() {
    return connection;
  }

  @Override
  public String getURL() {
    return url;
  }

  @Override
  public boolean isReadOnly() throws SQLException {
    return session.settings().get(Settings.READ_ONLY);
  }

  @Override
  public ResultSet getSchemas() throws SQLException {
    return getSchemas(null, null);
  }

  @Override
  public ResultSet getSchemas(@Nullable String catalog, @Nullable String schemaPattern)
      throws SQLException {
    Listing listing = new Listing("TABLE_SCHEM TABLE_CATALOG");
    SqlErrors.call(session::schemas).stream()
        .filter(like(schemaPattern))
        .forEach(schema -> listing.add(Map.of("TABLE_SCHEM", schema)));
    return listing.result();
  }

  @Override
  public ResultSet getTableTypes() {
    Listing listing = new Listing("TABLE_TYPE");
    Arrays.stream(RelationInfo.Kind.values())
        .map(TenonMetaData::tableType)
        .sorted()
        .forEach(type -> listing.add(Map.of("TABLE_TYPE", type)));
    return listing.result();
  }

  private static String tableType(RelationInfo.Kind kind) {
    return kind.name().replace('_', ' ');
  }

  @Override
  public ResultSet getTables(
      @Nullable String catalog,
      @Nullable String schemaPattern,
      @Nullable String tablePattern,
      String @Nullable [] types)
      throws SQLException {
    Listing listing =
        new Listing(
            "TABLE_CAT TABLE_SCHEM TABLE_NAME TABLE_TYPE REMARKS TYPE_CAT TYPE_SCHEM TYPE_NAME"
                + " SELF_REFERENCING_COL_NAME REF_GENERATION");
    for (RelationInfo relation : relations(schemaPattern, tablePattern)) {
      String type = tableType(relation.kind());
      if (types == null || Arrays.asList(types).contains(type)) {
        Map<String, Object> row =
            new HashMap<>(
                Map.of(
                    "TABLE_SCHEM",
                    relation.schema(),
                    "TABLE_NAME",
                    relation.name(),
                    "TABLE_TYPE",
                    type));
        row.compute("REMARKS", (label, none) -> relation.comments().get(""));
        listing.add(row);
      }
    }
    return listing.result();
  }

  @Override
  public ResultSet getColumns(
      @Nullable String catalog,
      @Nullable String schemaPattern,
      @Nullable String tablePattern,
      @Nullable String columnPattern)
      throws SQLException {
    Listing listing =
        new Listing(
            "TABLE_CAT TABLE_SCHEM TABLE_NAME COLUMN_NAME #DATA_TYPE TYPE_NAME #COLUMN_SIZE"
                + " #BUFFER_LENGTH #DECIMAL_DIGITS #NUM_PREC_RADIX #NULLABLE REMARKS COLUMN_DEF"
                + " #SQL_DATA_TYPE #SQL_DATETIME_SUB #CHAR_OCTET_LENGTH #ORDINAL_POSITION"
                + " IS_NULLABLE SCOPE_CATALOG SCOPE_SCHEMA SCOPE_TABLE #SOURCE_DATA_TYPE"
                + " IS_AUTOINCREMENT IS_GENERATEDCOLUMN");
    List<RelationInfo> relations = new ArrayList<>(relations(schemaPattern, tablePattern));
    relations.sort(Comparator.comparing(RelationInfo::schema).thenComparing(RelationInfo::name));
    Predicate<String> wanted = like(columnPattern);
    for (RelationInfo relation : relations) {
      for (int index = 0; index < relation.columns().size(); index++) {
        if (wanted.test(relation.columns().get(index).name())) {
          listing.add(describe(relation, index));
        }
      }
    }
    return listing.result();
  }

  private static Map<String, Object> describe(RelationInfo relation, int index) {
    Column column = relation.columns().get(index);
    JdbcType type = JdbcType.of(column.type());
    ImmutableMap.Builder<String, Object> row = ImmutableMap.builder();
    Optional.ofNullable(relation.rules().defaults().get(column.name()))
        .ifPresent(initial -> row.put("COLUMN_DEF", initial));
    Optional.ofNullable(relation.comments().get(column.name()))
        .ifPresent(text -> row.put("REMARKS", text));
    return row.put("TABLE_SCHEM", relation.schema())
        .put("TABLE_NAME", relation.name())
        .put("COLUMN_NAME", column.name())
        .put("DATA_TYPE", type.code())
        .put("TYPE_NAME", type.name())
        .put("COLUMN_SIZE", type.precision())
        .put("DECIMAL_DIGITS", column.type().hasSeconds() ? column.secondDigits() : type.scale())
        .put("NUM_PREC_RADIX", DECIMAL_RADIX)
        .put("NULLABLE", column.nullable() ? columnNullable : columnNoNulls)
        .put("ORDINAL_POSITION", index + 1)
        .put("IS_NULLABLE", column.nullable() ? "YES" : "NO")
        .put("IS_AUTOINCREMENT", relation.identity(column).isPresent() ? "YES" : "NO")
        .put("IS_GENERATEDCOLUMN", relation.generation(column).isPresent() ? "YES" : "NO")
        .buildOrThrow();
  }

  @Override
  public ResultSet getTypeInfo() {
    Listing listing =
        new Listing(
            "TYPE_NAME #DATA_TYPE #PRECISION LITERAL_PREFIX LITERAL_SUFFIX CREATE_PARAMS"
                + " #NULLABLE ?CASE_SENSITIVE #SEARCHABLE ?UNSIGNED_ATTRIBUTE ?FIXED_PREC_SCALE"
                + " ?AUTO_INCREMENT LOCAL_TYPE_NAME #MINIMUM_SCALE #MAXIMUM_SCALE #SQL_DATA_TYPE"
                + " #SQL_DATETIME_SUB #NUM_PREC_RADIX");
    Arrays.stream(TypeKind.values())
        .map(
            kind ->
                kind == TypeKind.DECIMAL
                    ? DataType.decimal(DataType.MAX_DECIMAL_DIGITS, DataType.MAX_DECIMAL_DIGITS)
                    : DataType.of(kind))
        .map(JdbcType::of)
        .sorted(Comparator.comparingInt(JdbcType::code))
        .forEach(type -> listing.add(describe(type)));
    return listing.result();
  }

  private static Map<String, Object> describe(JdbcType type) {
    boolean text = type.code() == Types.CHAR || type.code() == Types.VARCHAR;
    ImmutableMap.Builder<String, Object> row = ImmutableMap.builder();
    if (!type.isNumber() && type.code() != Types.BOOLEAN) {
      row.put("LITERAL_PREFIX", type.code() == Types.VARBINARY ? "X'" : "'")
          .put("LITERAL_SUFFIX", "'");
    }
    if (text || type.code() == Types.DECIMAL) {
      row.put("CREATE_PARAMS", text ? "length" : "precision,scale");
    }
    return row.put("TYPE_NAME", type.name())
        .put("DATA_TYPE", type.code())
        .put("PRECISION", type.precision())
        .put("NULLABLE", typeNullable)
        .put("CASE_SENSITIVE", text)
        .put("SEARCHABLE", text ? typeSearchable : typePredBasic)
        .put("UNSIGNED_ATTRIBUTE", false)
        .put("FIXED_PREC_SCALE", false)
        .put("AUTO_INCREMENT", type.javaClass() == Integer.class || type.javaClass() == Long.class)
        .put("MINIMUM_SCALE", 0)
        .put("MAXIMUM_SCALE", type.scale())
        .put("NUM_PREC_RADIX", DECIMAL_RADIX)
        .buildOrThrow();
  }

  @Override
  List<RelationInfo> relations() throws SQLException {
    return SqlErrors.call(session::relations);
  }

  private List<RelationInfo> relations(
      @Nullable String schemaPattern, @Nullable String tablePattern) throws SQLException {
    Predicate<String> schema = like(schemaPattern);
    Predicate<String> table = like(tablePattern);
    return relations().stream()
        .filter(relation -> schema.test(relation.schema()) && table.test(relation.name()))
        .toList();
  }

  /** A LIKE pattern whose escape is a backslash; null matches everything. */
  private static Predicate<String> like(@Nullable String pattern) {
    if (pattern == null) {
      return name -> true;
    }
    StringBuilder regex = new StringBuilder();
    for (int at = 0; at < pattern.length(); ) {
      boolean escaped = pattern.charAt(at) == '\\' && at + 1 < pattern.length();
      at += escaped ? 1 : 0;
      int c = pattern.codePointAt(at);
      regex.append(
          escaped || (c != '%' && c != '_')
              ? Pattern.quote(Character.toString(c))
              : c == '%' ? ".*" : ".");
      at += Character.charCount(c);
    }
    return Pattern.compile(regex.toString(), Pattern.DOTALL).asMatchPredicate();
  }
}
