<#-- The arguments of the functions that read files. -->

/** Lets an option's value be a list or a map of strings. */
SqlNode ImplicitTableFunctionCallArgs(SqlIdentifier name) :
{
    final List<SqlNode> arguments = new ArrayList<SqlNode>();
    final Span s;
}
{
    <LPAREN> { s = span(); }
    [
        AddArg0(arguments, ExprContext.ACCEPT_CURSOR)
        (
            <COMMA> { checkNonQueryExpression(ExprContext.ACCEPT_CURSOR); }
            (
                LOOKAHEAD(SimpleIdentifier() (<EQ> | <NAMED_ARGUMENT_ASSIGNMENT>) (<LBRACKET> | <LBRACE>))
                AddCollectionOption(arguments)
            |   AddArg(arguments, ExprContext.ACCEPT_CURSOR)
            )
        )*
    ]
    <RPAREN>
    {
        final SqlParserPos at = s.end(this);
        return SqlStdOperatorTable.COLLECTION_TABLE.createCall(at,
            createCall(name, at, SqlFunctionCategory.USER_DEFINED_TABLE_FUNCTION, null, arguments));
    }
}

/** Reads name = ['a', ...] or name = {'a': 'b', ...}. The value becomes a string of JSON. */
void AddCollectionOption(List<SqlNode> arguments) :
{
    final SqlIdentifier name;
    final java.util.StringJoiner json;
    String key;
    String value;
}
{
    name = SimpleIdentifier() ( <EQ> | <NAMED_ARGUMENT_ASSIGNMENT> )
    (
        <LBRACKET> value = JsonString() { json = new java.util.StringJoiner(",", "[", "]").add(value); }
        ( <COMMA> value = JsonString() { json.add(value); } )*
        <RBRACKET>
    |   <LBRACE> key = JsonString() <COLON> value = JsonString()
        { json = new java.util.StringJoiner(",", "{", "}").add(key + ":" + value); }
        ( <COMMA> key = JsonString() <COLON> value = JsonString() { json.add(key + ":" + value); } )*
        <RBRACE>
    )
    {
        arguments.add(SqlStdOperatorTable.EQUALS.createCall(
            name.getParserPosition(), name, SqlLiteral.createCharString(json.toString(), getPos())));
    }
}

String JsonString() :
{
}
{
    <QUOTED_STRING> { return dev.tenon.core.text.Json.quote(SqlParserUtil.parseString(token.image)); }
}
