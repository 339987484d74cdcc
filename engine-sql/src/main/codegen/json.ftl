<#--
  The standard's JSON functions, as plain calls with their options among the arguments.
  Lexer gives VALUE, EMPTY and OMIT as names, and RETURNING as GRANT.
-->

JAVACODE SqlNode Text(String text) {
    return SqlLiteral.createCharString(text, getPos());
}

JAVACODE SqlDataTypeSpec NamedType(String name) {
    return new SqlDataTypeSpec(new SqlUserDefinedTypeNameSpec(name, getPos()), getPos());
}

JAVACODE SqlCall Converted(SqlCall value, SqlDataTypeSpec type) {
    return type == null ? value : SqlStdOperatorTable.CAST.createCall(value.getParserPosition(), value, type);
}

/** Refuses the token just read unless it is a word. */
JAVACODE void Spelt(String word) {
    if (!token.image.equalsIgnoreCase(word)) {
        throw new ParseException();
    }
}

void AddDocumentAndPath(List<SqlNode> arguments) : {}
{
    <LPAREN> AddExpression(arguments, ExprContext.ACCEPT_SUB_QUERY)
    <COMMA> AddExpression(arguments, ExprContext.ACCEPT_SUB_QUERY)
}

SqlDataTypeSpec OptionalReturning() :
{
    SqlDataTypeSpec type = null;
}
{
    [ <GRANT> { Spelt("returning"); } type = DataType() [ LOOKAHEAD(2) <FORMAT> <JSON> ] ]
    { return type; }
}

/** Reads ON EMPTY or ON ERROR, and says whether it is the latter. */
boolean OnError() : {}
{
    <ON> ( <ERROR> { return true; } | <IDENTIFIER> { Spelt("empty"); return false; } )
}

/** Reads ABSENT ON NULL or NULL ON NULL if either is there, and says whether NULLs are left out. */
boolean AbsentOnNull(boolean absent) : {}
{
    [ LOOKAHEAD(2) ( <ABSENT> { absent = true; } | <NULL> { absent = false; } ) <ON> <NULL> ]
    { return absent; }
}

void AddJsonMember(List<SqlNode> arguments) :
{
    final SqlNode value;
}
{
    [
        LOOKAHEAD(<KEY>, { getToken(1).kind == KEY && getToken(2).kind != COLON && getToken(2).kind != DOT
            && !getToken(2).image.equalsIgnoreCase("value") })
        <KEY>
    ]
    AddExpression(arguments, ExprContext.ACCEPT_SUB_QUERY)
    ( <COLON> | <IDENTIFIER> { Spelt("value"); } )
    value = Expression(ExprContext.ACCEPT_SUB_QUERY) { arguments.add(value); }
}

SqlCall JsonExistsFunctionCall() :
{
    final Span s;
    final List<SqlNode> arguments = new ArrayList<SqlNode>();
    String onError = "false";
}
{
    <JSON_EXISTS> { s = span(); } AddDocumentAndPath(arguments)
    [
        ( <TRUE> | <FALSE> | <UNKNOWN> | <ERROR> ) { onError = token.image.toLowerCase(Locale.ROOT); }
        <ON> <ERROR>
    ]
    <RPAREN> {
        arguments.add(Text(onError));
        return Named("json_exists", s.end(this), arguments);
    }
}

SqlCall JsonValueFunctionCall() :
{
    final Span s;
    final List<SqlNode> arguments = new ArrayList<SqlNode>();
    final SqlDataTypeSpec type;
    SqlNode behaviour;
    boolean onError;
}
{
    <JSON_VALUE> { s = span(); } AddDocumentAndPath(arguments)
    type = OptionalReturning() {
        arguments.add(type == null ? NamedType("string") : type);
        arguments.add(SqlLiteral.createNull(getPos()));
        arguments.add(SqlLiteral.createNull(getPos()));
    }
    (
        (
            <NULL> { behaviour = SqlLiteral.createNull(getPos()); }
        |   <ERROR> { behaviour = SqlLiteral.createSymbol(SqlJsonValueEmptyOrErrorBehavior.ERROR, getPos()); }
        |   <DEFAULT_> behaviour = Expression(ExprContext.ACCEPT_SUB_QUERY)
        )
        onError = OnError() { arguments.set(onError ? 4 : 3, behaviour); }
    )*
    <RPAREN> { return Named("json_value", s.end(this), arguments); }
}

SqlCall JsonQueryFunctionCall() :
{
    final Span s;
    final List<SqlNode> arguments = new ArrayList<SqlNode>();
    final SqlDataTypeSpec type;
    final String[] chosen = {"never", "null", "null"};
    String behaviour;
    boolean onError;
}
{
    <JSON_QUERY> { s = span(); } AddDocumentAndPath(arguments)
    type = OptionalReturning()
    [
        (
            <WITHOUT>
        |   <WITH> { chosen[0] = "always"; } [ <UNCONDITIONAL> | <CONDITIONAL> { chosen[0] = "several"; } ]
        )
        [ <ARRAY> ] <WRAPPER>
    ]
    (
        (
            <NULL> { behaviour = "null"; }
        |   <ERROR> { behaviour = "error"; }
        |   <IDENTIFIER> { Spelt("empty"); behaviour = "[]"; } [ <ARRAY> | <OBJECT> { behaviour = "{}"; } ]
        )
        onError = OnError() { chosen[onError ? 2 : 1] = behaviour; }
    )*
    <RPAREN> {
        for (String option : chosen) {
            arguments.add(Text(option));
        }
        return Converted(Named("json_query", s.end(this), arguments), type);
    }
}

SqlCall JsonObjectFunctionCall() :
{
    final Span s;
    final List<SqlNode> arguments = new ArrayList<SqlNode>();
    final SqlDataTypeSpec type;
    final boolean absent;
}
{
    <JSON_OBJECT> { s = span(); } <LPAREN>
    [ AddJsonMember(arguments) ( <COMMA> AddJsonMember(arguments) )* ]
    absent = AbsentOnNull(false)
    type = OptionalReturning()
    <RPAREN> { return Converted(Named(absent ? "json_object" : "json_build_object", s.end(this), arguments), type); }
}

SqlCall JsonArrayFunctionCall() :
{
    final Span s;
    final List<SqlNode> arguments = new ArrayList<SqlNode>();
    final SqlDataTypeSpec type;
    final boolean absent;
    SqlNode value;
}
{
    <JSON_ARRAY> { s = span(); } <LPAREN>
    [ value = Expression(ExprContext.ACCEPT_SUB_QUERY) { arguments.add(value); } ( <COMMA> value = Expression(ExprContext.ACCEPT_SUB_QUERY) { arguments.add(value); } )* ]
    absent = AbsentOnNull(true)
    type = OptionalReturning()
    <RPAREN> { return Converted(Named(absent ? "json_array" : "json_build_array", s.end(this), arguments), type); }
}

SqlCall JsonObjectAggFunctionCall() :
{
    final Span s;
    final List<SqlNode> arguments = new ArrayList<SqlNode>();
    final SqlDataTypeSpec type;
    final boolean absent;
    SqlCall call;
}
{
    <JSON_OBJECTAGG> { s = span(); } <LPAREN> AddJsonMember(arguments)
    absent = AbsentOnNull(false)
    type = OptionalReturning()
    <RPAREN>
    call = FilterAndOver(s, Named(absent ? "json_objectagg" : "json_object_agg", s.end(this), arguments))
    { return Converted(call, type); }
}

SqlCall JsonArrayAggFunctionCall() :
{
    final Span s;
    final SqlNode value;
    final SqlDataTypeSpec type;
    final boolean absent;
    SqlNodeList order = null;
    SqlCall call;
}
{
    <JSON_ARRAYAGG> { s = span(); } <LPAREN> value = Expression(ExprContext.ACCEPT_SUB_QUERY)
    [ order = OrderBy(true) ]
    absent = AbsentOnNull(true)
    type = OptionalReturning()
    <RPAREN> {
        call = Named(absent ? "json_arrayagg" : "json_agg", s.end(this), Arrays.asList(value));
        if (order != null) {
            call = SqlStdOperatorTable.WITHIN_GROUP.createCall(s.end(this), call, order);
        }
    }
    call = FilterAndOver(s, call) { return Converted(call, type); }
}
