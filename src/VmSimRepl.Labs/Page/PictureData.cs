using System.Text.Json;
using System.Text.Json.Serialization;

namespace VmSimRepl.Labs;

/// <summary>The pictures of all the steps, as the JSON that the page's scripts read.</summary>
internal static class PictureData
{
    private const int MostExhibitBytes = 1_000_000;

    private static readonly JsonSerializerOptions Compact = new(JsonSerializerOptions.Web)
    {
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        Converters =
        {
            new AsArray<FrameReading>(held =>
                [held.Frame, held.Page, held.Referenced ? 1 : 0, held.Dirty ? 1 : 0, held.Place, held.Value]
            ),
            new AsArray<GridCell>(cell => [cell.Text, (int)cell.Tone]),
        },
    };

    // The serializer escapes < and >, so nothing in the data can end its script element. Null means "as before".
    public static string Of(IEnumerable<Picture?> pictures)
    {
        List<string> written = [];
        string before = "";
        long exhibited = 0;
        foreach (Picture? picture in pictures)
        {
            string json = JsonSerializer.Serialize(picture, Compact);
            if (picture?.Exhibit is not null && (exhibited += json.Length) > MostExhibitBytes)
                json = JsonSerializer.Serialize(
                    picture with
                    {
                        Exhibit = new([], [], "The page has no room for more traces and charts."),
                    },
                    Compact
                );
            written.Add(json == before ? "null" : json);
            before = json;
        }
        string names = JsonSerializer.Serialize(Enum.GetNames<CounterKind>());
        return $"{{\"counters\":{names},\"pictures\":[{string.Join(',', written)}]}}";
    }

    /// <summary>Leaves out the names of what a page has thousands of.</summary>
    private sealed class AsArray<T>(Func<T, object?[]> fields) : JsonConverter<T>
    {
        public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            throw new NotSupportedException();

        public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options) =>
            JsonSerializer.Serialize(writer, fields(value), options);
    }
}
