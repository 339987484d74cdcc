/** A query, wherever a statement holds one. */
SqlNode WholeQuery() :
{
    final SqlNode query;
}
{
    query = OrderedQueryOrExpr(ExprContext.ACCEPT_QUERY) { return query; }
}

/** Other databases' names for the standard types. */
SqlTypeNameSpec TypeAlias() :
{
    final SqlTypeName name;
    int digits = -1;
}
{
    (
        <BOOL> { name = SqlTypeName.BOOLEAN; }
    |   <INT2> { name = SqlTypeName.SMALLINT; }
    |   <INT4> { name = SqlTypeName.INTEGER; }
    |   <INT8> { name = SqlTypeName.BIGINT; }
    |   <FLOAT4> { name = SqlTypeName.REAL; }
    |   <FLOAT8> { name = SqlTypeName.DOUBLE; }
    |   <TEXT> { name = SqlTypeName.VARCHAR; }
    |   LOOKAHEAD(<IDENTIFIER>, { getToken(2).kind == LPAREN
            && getToken(1).image.matches("(?i)nvarchar|string|clob") })
        <IDENTIFIER> digits = PrecisionOpt() { name = SqlTypeName.VARCHAR; }
    |   <DATETIME> digits = PrecisionOpt() { name = SqlTypeName.TIMESTAMP; }
    |   <TIMESTAMPTZ> digits = PrecisionOpt() { name = SqlTypeName.TIMESTAMP_WITH_LOCAL_TIME_ZONE; }
    |   // A semantic test keeps JavaCC from calling Calcite's own uses of INTERVAL unreachable.
        LOOKAHEAD(<INTERVAL>, { getToken(1).kind == INTERVAL })
        <INTERVAL> { String spelling = "interval"; }
        [ LOOKAHEAD(IntervalQualifier()) IntervalQualifier() { spelling = "interval with fields"; } ]
        { return new SqlUserDefinedTypeNameSpec(spelling, getPos()); }
    )
    { return new SqlBasicTypeNameSpec(name, digits, getPos()); }
}

/** "value::type". It binds tighter than any operator, so it wraps the latest operand. */
void PostfixCast(List<Object> list, ExprContext exprContext, Span s) :
{
    final Object operand = list.get(list.size() - 1);
    final SqlDataTypeSpec type;
}
{
    <DOUBLE_COLON> {
        checkNonQueryExpression(exprContext);
        if (!(operand instanceof SqlNode) || operand instanceof SqlNodeList) {
            throw new ParseException();
        }
    }
    type = DataType() {
        list.set(list.size() - 1,
            SqlStdOperatorTable.CAST.createCall(
                Span.of((SqlNode) operand).end(this), (SqlNode) operand, type));
    }
}

/** "value AT TIME ZONE zone", which also wraps the latest operand. */
void AtTimeZone(List<Object> list, ExprContext exprContext, Span s) :
{
    final Object operand = list.get(list.size() - 1);
    final SqlNode zone;
}
{
    <AT> <TIME> <ZONE> zone = Expression3(ExprContext.ACCEPT_SUB_QUERY) {
        if (!(operand instanceof SqlNode) || operand instanceof SqlNodeList) {
            throw new ParseException();
        }
        list.set(list.size() - 1, Named("timezone", getPos(), Arrays.asList(zone, (SqlNode) operand)));
    }
}

JAVACODE SqlCall Named(String name, SqlParserPos position, List<SqlNode> operands) {
    return createCall(new SqlIdentifier(name, position), position,
        SqlFunctionCategory.USER_DEFINED_FUNCTION, null, operands);
}

/** A clause that Calcite has no node for. The binder knows it by its name. */
JAVACODE SqlCall Clause(String name, SqlParserPos position, List<SqlNode> operands) {
    return new org.apache.calcite.sql.SqlSpecialOperator(name, SqlKind.OTHER)
        .createCall(position, operands);
}

/** Adds PostgreSQL's operators, which bind less tightly than + and more than comparisons. */
SqlBinaryOperator BinaryRowOperator() :
{
    final SqlBinaryOperator operator;
}
{
    (
        <CONCAT> | <VERTICAL_BAR> | <AMPERSAND> | <LEFTSHIFT> | <RIGHTSHIFT> | <REGEX_MATCH> | <CARET>
    |   <LIKE_OPERATOR> | <JSON_ARROW>
    )
    {
        return new SqlBinaryOperator(token.image, SqlKind.OTHER, token.kind == CARET ? 70 : 36, true,
            null, null, null);
    }
|   <DOUBLE_EQUALS> { return SqlStdOperatorTable.EQUALS; }
|   operator = CalciteBinaryRowOperator() { return operator; }
}

/** Adds DISTINCT ON, which travels with QUALIFY, and lets every clause stand without FROM. */
SqlSelect SqlSelect() :
{
    final Span s;
    final List<SqlNode> hints = new ArrayList<SqlNode>();
    final List<SqlNode> keywords = new ArrayList<SqlNode>();
    final List<SqlNode> items = new ArrayList<SqlNode>();
    SqlNode keyword;
    SqlNodeList distinctOn = null;
    SqlNode from = null;
    SqlNode where = null;
    SqlNodeList groupBy = null;
    SqlNode having = null;
    SqlNodeList windows = null;
    SqlNode qualify = null;
}
{
    <SELECT> { s = span(); }
    [ <HINT_BEG> AddHint(hints) ( <COMMA> AddHint(hints) )* <COMMENT_END> ]
    [
        LOOKAHEAD(2)
        <DISTINCT> <ON> <LPAREN>
        distinctOn = ExpressionCommaList(span(), ExprContext.ACCEPT_SUB_QUERY) <RPAREN>
    |   keyword = AllOrDistinct() { keywords.add(keyword); }
    ]
    AddSelectItem(items) ( <COMMA> AddSelectItem(items) )*
    [ <FROM> from = FromClause() ]
    [ where = Where() ]
    [ groupBy = GroupBy() ]
    [ having = Having() ]
    [ windows = Window() ]
    [ qualify = Qualify() ]
    {
        if (distinctOn != null) {
            distinctOn.add(0, qualify == null ? SqlLiteral.createBoolean(true, s.pos()) : qualify);
            qualify = Clause("DISTINCT ON", s.pos(), distinctOn.getList());
        }
        return new SqlSelect(s.end(this), new SqlNodeList(keywords, s.pos()),
            new SqlNodeList(items, Span.of(items).pos()), from, where, groupBy, having, windows,
            qualify, null, null, null, new SqlNodeList(hints, getPos()));
    }
}

/** Adds GROUP BY ALL. */
SqlNodeList GroupBy() :
{
    final SqlNodeList keys;
}
{
    LOOKAHEAD(<GROUP> <BY> <ALL> GroupingElementList())
    keys = CalciteGroupBy() { return keys; }
|   LOOKAHEAD(3)
    <GROUP> <BY> <ALL> {
        return SqlNodeList.of(Clause("GROUP BY ALL", getPos(), new ArrayList<SqlNode>()));
    }
|   keys = CalciteGroupBy() { return keys; }
}

/** Takes [NOT] MATERIALIZED. */
void AddWithItem(List<SqlWithItem> list, SqlLiteral recursive) :
{
    SqlIdentifier name;
    SqlNodeList columns = null;
    boolean negated = false;
    final SqlNode query;
}
{
    name = SimpleIdentifier()
    [ columns = ParenthesizedSimpleIdentifierList() ]
    <AS>
    [ [ <NOT> { negated = true; } ] <MATERIALIZED> { name = new MaterializedName(name, negated); } ]
    query = ParenthesizedExpression(ExprContext.ACCEPT_QUERY) {
        list.add(new SqlWithItem(name.getParserPosition(), name, columns, query, recursive));
    }
}

/** Takes ASOF [LEFT] JOIN, with its inequality in ON, in USING or in MATCH_CONDITION. */
SqlNode JoinTable(SqlNode left) :
{
    final SqlLiteral type;
    final SqlNode right;
    boolean keepsLeft = false;
    SqlNode match = null;
    SqlNode condition = null;
    JoinConditionType form = JoinConditionType.ON;
}
{
    LOOKAHEAD([ <LEFT> ] <ASOF>)
    (
        <LEFT> <ASOF> { keepsLeft = true; }
    |   <ASOF> [ <INNER> | <LEFT> [ <OUTER> ] { keepsLeft = true; } ]
    )
    <JOIN> { type = new AsofJoin(keepsLeft, getPos()); }
    right = TableRef1(ExprContext.ACCEPT_QUERY_OR_JOIN)
    (
        <MATCH_CONDITION> match = Expression(ExprContext.ACCEPT_SUB_QUERY) { condition = match; }
        [
            <ON> condition = Expression(ExprContext.ACCEPT_SUB_QUERY) {
                condition = SqlStdOperatorTable.AND.createCall(getPos(), condition, match);
            }
        ]
    |   <ON> condition = Expression(ExprContext.ACCEPT_SUB_QUERY)
    |   <USING> condition = ParenthesizedSimpleIdentifierList() { form = JoinConditionType.USING; }
    )
    {
        final SqlParserPos at = type.getParserPosition();
        return new SqlJoin(at, left, SqlLiteral.createBoolean(false, at), type, right,
            form.symbol(at), condition);
    }
|   left = CalciteJoinTable(left) { return left; }
}

void LimitClause(Span s, SqlNode[] offsetFetch) : {}
{
    <LIMIT> { s.add(this); }
    ( <ALL> | offsetFetch[1] = Expression(ExprContext.ACCEPT_SUB_QUERY) )
}

void OffsetClause(Span s, SqlNode[] offsetFetch) : {}
{
    <OFFSET> { s.add(this); }
    offsetFetch[0] = Expression(ExprContext.ACCEPT_SUB_QUERY) [ <ROW> | <ROWS> ]
}

void FetchClause(SqlNode[] offsetFetch) : {}
{
    <FETCH> ( <FIRST> | <NEXT> )
    (
        ( <ROW> | <ROWS> ) { offsetFetch[1] = SqlLiteral.createExactNumeric("1", getPos()); }
    |   offsetFetch[1] = Expression(ExprContext.ACCEPT_SUB_QUERY) ( <ROW> | <ROWS> )
    )
    (
        <ONLY>
    |   <WITH> <TIES> {
            offsetFetch[1] = Clause("FETCH ... WITH TIES", getPos(), Arrays.asList(offsetFetch[1]));
        }
    )
}

/** One syntax for all functions. An ORDER BY among the arguments means WITHIN GROUP. */
SqlNode NamedFunctionCall() :
{
    final SqlIdentifier name;
    final Span s;
    final List<SqlNode> arguments = new ArrayList<SqlNode>();
    SqlLiteral quantifier = null;
    Pair<SqlParserPos, SqlOperator> nulls = null;
    SqlNodeList order = null;
    SqlNode part;
    SqlCall call;
}
{
    name = FunctionName() { s = span(); }
    <LPAREN>
    [
        LOOKAHEAD(<STAR>)
        <STAR> { arguments.add(SqlIdentifier.star(getPos())); }
    |
        [ quantifier = AllOrDistinct() ]
        AddArg(arguments, ExprContext.ACCEPT_SUB_QUERY)
        ( <COMMA> AddArg(arguments, ExprContext.ACCEPT_SUB_QUERY) )*
        [ nulls = NullTreatment() ]
        [ order = OrderBy(true) ]
        [ <SEPARATOR> part = StringLiteral() { arguments.add(part); } ]
    ]
    <RPAREN> {
        call = createCall(name, s.end(this), SqlFunctionCategory.USER_DEFINED_FUNCTION, quantifier,
            arguments);
        if (nulls != null) {
            call = nulls.right.createCall(nulls.left, call);
        }
        if (order != null) {
            call = SqlStdOperatorTable.WITHIN_GROUP.createCall(s.end(this), call, order);
        }
    }
    [ LOOKAHEAD(2) call = nullTreatment(call) ]
    [ LOOKAHEAD(2) call = withinGroup(call) ]
    call = FilterAndOver(s, call) { return call; }
}

SqlCall FilterAndOver(Span s, SqlCall call) :
{
    SqlNode part;
}
{
    [
        <FILTER> <LPAREN> [ <WHERE> ] part = Expression(ExprContext.ACCEPT_SUB_QUERY) <RPAREN> {
            call = SqlStdOperatorTable.FILTER.createCall(s.end(this), call, part);
        }
    ]
    [
        <OVER> ( part = SimpleIdentifier() | part = WindowSpecification() ) {
            call = SqlStdOperatorTable.OVER.createCall(s.end(this), call, part);
        }
    ]
    { return call; }
}

/** Adds trim(text, characters), substring(text FOR length) and extract('field' FROM value). */
SqlNode BuiltinFunctionCall() :
{
    final Span s;
    final List<SqlNode> arguments = new ArrayList<SqlNode>();
    final SqlNode call;
    final SqlNode length;
    final SqlNode field;
}
{
    LOOKAHEAD(<TRIM> <LPAREN>, { getToken(1).kind == TRIM && getToken(3).kind != BOTH
        && getToken(3).kind != LEADING && getToken(3).kind != TRAILING })
    <TRIM> { s = span(); }
    <LPAREN> AddExpression(arguments, ExprContext.ACCEPT_SUB_QUERY)
    [
        <COMMA> AddExpression(arguments, ExprContext.ACCEPT_SUB_QUERY)
    |   <FROM> AddExpression(arguments, ExprContext.ACCEPT_SUB_QUERY) {
            java.util.Collections.reverse(arguments);
        }
    ]
    <RPAREN> { return Named("trim", s.end(this), arguments); }
|   LOOKAHEAD(<SUBSTRING> <LPAREN>)
    <SUBSTRING> { s = span(); }
    <LPAREN> AddExpression(arguments, ExprContext.ACCEPT_SUB_QUERY)
    (
        ( <FROM> | <COMMA> ) AddExpression(arguments, ExprContext.ACCEPT_SUB_QUERY)
        [ ( <FOR> | <COMMA> ) AddExpression(arguments, ExprContext.ACCEPT_SUB_QUERY) ]
    |   <FOR> length = Expression(ExprContext.ACCEPT_SUB_QUERY)
        (
            <FROM> AddExpression(arguments, ExprContext.ACCEPT_SUB_QUERY)
        |   { arguments.add(SqlLiteral.createExactNumeric("1", getPos())); }
        )
        { arguments.add(length); }
    )
    <RPAREN> { return SqlStdOperatorTable.SUBSTRING.createCall(s.end(this), arguments); }
|   LOOKAHEAD(<EXTRACT> <LPAREN> <QUOTED_STRING>)
    <EXTRACT> { s = span(); }
    <LPAREN> field = StringLiteral() { arguments.add(field); }
    <FROM> AddExpression(arguments, ExprContext.ACCEPT_SUB_QUERY)
    <RPAREN> { return Named("extract", s.end(this), arguments); }
|   call = CalciteBuiltinFunctionCall() { return call; }
}

/** Leaves first(x) and last(x) to be ordinary functions. */
SqlCall MatchRecognizeFunctionCall() : {}
{
    <MATCH_NUMBER> <LPAREN> <RPAREN> { return SqlStdOperatorTable.MATCH_NUMBER.createCall(getPos()); }
}

/** Adds GROUPS. Calcite has no place for it, so it is marked as ALLOW PARTIAL, which is dropped. */
SqlWindow WindowSpecification() :
{
    final Span s;
    SqlIdentifier base = null;
    SqlNodeList partition = SqlNodeList.EMPTY;
    SqlNodeList order = SqlNodeList.EMPTY;
    int unit = RANGE;
    SqlNode start = null;
    SqlNode end = null;
    SqlLiteral exclusion = SqlWindow.createExcludeNoOthers(SqlParserPos.ZERO);
}
{
    <LPAREN> { s = span(); }
    [ LOOKAHEAD(SimpleIdentifier(), { getToken(1).kind != GROUPS }) base = SimpleIdentifier() ]
    [ <PARTITION> <BY> partition = ExpressionCommaList(span(), ExprContext.ACCEPT_SUB_QUERY) ]
    [ order = OrderBy(true) ]
    [
        ( <ROWS> | <RANGE> | <GROUPS> ) { unit = token.kind; }
        ( <BETWEEN> start = WindowRange() <AND> end = WindowRange() | start = WindowRange() )
        exclusion = WindowExclusion()
    ]
    <RPAREN> {
        return SqlWindow.create(null, base, partition, order,
            SqlLiteral.createBoolean(unit == ROWS, s.pos()), start, end,
            unit == GROUPS ? SqlLiteral.createBoolean(true, s.pos()) : null, exclusion, s.end(this));
    }
}

/** Adds INTERVAL '1 day', TIMESTAMPTZ 'text' and JSON 'text'. */
SqlNode IntervalLiteralOrExpression() :
{
    final Span s;
    final String text;
    final SqlIntervalQualifier unit;
    final SqlNode amount;
}
{
    LOOKAHEAD(<INTERVAL> <QUOTED_STRING>)
    <INTERVAL> { s = span(); } text = SimpleStringLiteral()
    (
        LOOKAHEAD(IntervalQualifier())
        unit = IntervalQualifier() { return SqlLiteral.createInterval(1, text, unit, s.end(this)); }
    |   { return SqlLiteral.createUnknown("INTERVAL", text, s.end(this)); }
    )
|   <TIMESTAMPTZ> { s = span(); } text = SimpleStringLiteral() {
        return SqlLiteral.createUnknown("TIMESTAMPTZ", text, s.end(this));
    }
|   <JSON> { s = span(); } text = SimpleStringLiteral() {
        return SqlLiteral.createUnknown("JSON", text, s.end(this));
    }
|   amount = CalciteIntervalLiteralOrExpression() { return amount; }
}

/** Adds ISNULL and NOTNULL, which would otherwise pass for aliases. */
SqlPostfixOperator PostfixRowOperator() :
{
    final SqlPostfixOperator operator;
}
{
    <ISNULL> { return SqlStdOperatorTable.IS_NULL; }
|   <NOTNULL> { return SqlStdOperatorTable.IS_NOT_NULL; }
|   operator = CalcitePostfixRowOperator() { return operator; }
}

/** Adds a file's name in quotes. */
SqlNode TableRef3(ExprContext exprContext, boolean lateral) :
{
    final SqlNode table;
    final String name;
    final SqlParserPos at;
    SqlIdentifier alias = null;
    SqlNodeList columns = null;
}
{
    <QUOTED_STRING> { name = SqlParserUtil.parseString(token.image); at = getPos(); }
    [ [ <AS> ] alias = SimpleIdentifier() [ columns = ParenthesizedSimpleIdentifierList() ] ]
    { return FileReference.of(name, at, alias, columns); }
|   table = CalciteTableRef3(exprContext, lateral) { return table; }
}

/** Lets LATERAL stand straight before a function. */
SqlNode TableFunctionCall() :
{
    final SqlIdentifier name;
    final SqlNode call;
}
{
    call = CalciteTableFunctionCall() { return call; }
|   name = SimpleIdentifier() call = ImplicitTableFunctionCallArgs(name) { return call; }
}

/** Adds the empty list of IN. */
SqlNodeList ParenthesizedQueryOrCommaList(ExprContext exprContext) :
{
    final SqlNodeList items;
}
{
    LOOKAHEAD(<LPAREN> <RPAREN>, { getToken(0).kind == IN })
    <LPAREN> <RPAREN> { return new SqlNodeList(getPos()); }
|   items = CalciteParenthesizedQueryOrCommaList(exprContext) { return items; }
}

/** Adds a long run of literals, which the lexer gives as a NULL that supplies its own node. */
SqlLiteral SpecialLiteral() :
{
    final SqlLiteral literal;
}
{
    literal = CalciteSpecialLiteral() {
        return token instanceof java.util.function.Supplier
            ? (SqlLiteral) ((java.util.function.Supplier<?>) token).get() : literal;
    }
}

/** Adds type[], which only a list that is tested or unnested may have. */
SqlDataTypeSpec DataType() :
{
    final SqlDataTypeSpec type;
}
{
    type = CalciteDataType()
    [
        LOOKAHEAD(2)
        <LBRACKET> <RBRACKET> {
            return new SqlDataTypeSpec(
                new SqlCollectionTypeNameSpec(type.getTypeNameSpec(), SqlTypeName.ARRAY, getPos()),
                type.getParserPosition());
        }
    ]
    { return type; }
}

/** Adds current_schema(). */
SqlIdentifier ContextVariable() :
{
    final SqlIdentifier name;
}
{
    name = CalciteContextVariable() [ LOOKAHEAD(2) <LPAREN> <RPAREN> ] { return name; }
}
