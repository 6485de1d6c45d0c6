namespace VmSimRepl.Views;

internal static class TypeNames
{
    public static string Of(Type type)
    {
        if (type.GetElementType() is { } element)
            return Of(element) + (type.IsArray ? $"[{new string(',', type.GetArrayRank() - 1)}]" : "*");
        if (Nullable.GetUnderlyingType(type) is { } underlying)
            return Of(underlying) + "?";
        if (type.Name.StartsWith("<>f__Anonymous", StringComparison.Ordinal))
            return "anonymous";
        if (!type.IsGenericType)
            return (type.IsEnum ? null : Keyword(type)) ?? type.Name;

        string name = type.Name.Split('`')[0],
            arguments = string.Join(", ", type.GetGenericArguments().Select(Of));
        return name == nameof(ValueTuple) ? $"({arguments})" : $"{name}<{arguments}>";
    }

    private static string? Keyword(Type type) =>
        Type.GetTypeCode(type) switch
        {
            TypeCode.Boolean => "bool",
            TypeCode.Int16 => "short",
            TypeCode.UInt16 => "ushort",
            TypeCode.Int32 => "int",
            TypeCode.UInt32 => "uint",
            TypeCode.Int64 => "long",
            TypeCode.UInt64 => "ulong",
            TypeCode.Single => "float",
            TypeCode.Byte
            or TypeCode.SByte
            or TypeCode.Char
            or TypeCode.Double
            or TypeCode.Decimal
            or TypeCode.String => type.Name.ToLowerInvariant(),
            _ => type == typeof(object) ? "object" : null,
        };
}
