using System.Text;
using System.Xml;
using Twin.Formats;

namespace Twin.Analysis.Plots;

internal static class Labels
{
    /// <summary>A user's text, short and fit for XML.</summary>
    public static string Plain(string text, int maxLength)
    {
        Rune[] runes = [.. Problems.Printable(text).EnumerateRunes()
            .Where(rune => !rune.IsBmp || XmlConvert.IsXmlChar((char)rune.Value))];
        return runes.Length > maxLength ? string.Concat(runes[..(maxLength - 3)]) + "..." : string.Concat(runes);
    }
}
