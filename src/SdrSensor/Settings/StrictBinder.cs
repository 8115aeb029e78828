using System.Collections;
using System.ComponentModel.DataAnnotations;
using System.Globalization;
using System.Reflection;
using Microsoft.Extensions.Configuration;

namespace SdrSensor.Settings;

/// <summary>
/// Binds configuration to a settings record and checks its annotations. The stock binder ignores a misspelt key,
/// stops at the first bad value and cannot read "515 MHz"; this lists every fault with its key, value and what is allowed.
/// </summary>
internal sealed class StrictBinder
{
    private readonly List<string> _faults = [];

    /// <param name="configuration">The keys and values.</param>
    /// <param name="origin">What to put before each fault, such as a file's name.</param>
    /// <param name="foreignSections">Top-level keys that something else reads.</param>
    /// <exception cref="InputException">There are faults.</exception>
    public static T Bind<T>(IConfiguration configuration, string origin, params string[] foreignSections)
        where T : new()
    {
        var (binder, target) = (new StrictBinder(), new T());
        binder.Fill(
            target,
            configuration.GetChildren().Where(child => !foreignSections.Contains(child.Key, StringComparer.OrdinalIgnoreCase)),
            ""
        );
        return binder._faults.Count == 0
            ? target
            : throw new InputException(string.Join('\n', binder._faults.Select(fault => origin + fault)));
    }

    public static string Invalid(string key, object? value, string allowed) =>
        string.Create(CultureInfo.InvariantCulture, $"{key} is '{value}'; allowed: {allowed}");

    public static bool IsFrequency(PropertyInfo property) =>
        property.Name.EndsWith("Hz", StringComparison.Ordinal) && !property.Name.Contains("Db", StringComparison.Ordinal);

    private void Fill(object target, IEnumerable<IConfigurationSection> children, string path)
    {
        PropertyInfo[] properties = [.. target.GetType().GetProperties().Where(property => property.CanWrite)];
        foreach (IConfigurationSection child in children)
        {
            if (Array.Find(properties, property => property.Name.Equals(child.Key, StringComparison.OrdinalIgnoreCase)) is not { } property)
            {
                _faults.Add(
                    $"{child.Path} is not a setting; did you mean {path}{properties.MinBy(known => Distance(known.Name, child.Key))!.Name}?"
                );
            }
            else if (Read(child, property.PropertyType, property.GetValue(target), property) is { } value)
            {
                property.SetValue(target, value);
            }
        }

        // A list's items have no usable defaults for such things as a frequency.
        foreach (
            PropertyInfo missing in properties.Where(property =>
                !IsValid(property, property.GetValue(target))
                && !children.Any(child =>
                    child.Key.Equals(property.Name, StringComparison.OrdinalIgnoreCase) && !string.IsNullOrEmpty(child.Value)
                )
            )
        )
        {
            _faults.Add($"{path}{missing.Name} is missing; allowed: {Allowed(missing.PropertyType, missing)}");
        }
    }

    /// <returns>Null to keep the default.</returns>
    private object? Read(IConfigurationSection section, Type type, object? current, PropertyInfo property)
    {
        type = Nullable.GetUnderlyingType(type) ?? type;
        IConfigurationSection[] children = [.. section.GetChildren()];
        bool isScalar = type.IsValueType || type == typeof(string);
        if (
            type == typeof(string)
            && children.Length > 0
            && children.All(child => child.Key is [>= '0' and <= '9', ..] && child.Value is not null)
        )
        {
            return string.Join(',', children.Select(child => child.Value));
        }

        if (isScalar ? children.Length > 0 : !string.IsNullOrEmpty(section.Value))
        {
            _faults.Add(Invalid(section.Path, section.Value ?? "{...}", isScalar ? Allowed(type, property) : "a section or a list"));
            return null;
        }

        if (isScalar)
        {
            object? value = string.IsNullOrEmpty(section.Value) ? null : Parse(section.Value, type, property);
            if (!string.IsNullOrEmpty(section.Value) && (value is null || !IsValid(property, value)))
            {
                _faults.Add(
                    Invalid(
                        section.Path,
                        section.Value,
                        Allowed(type, property) + (type == typeof(double) && section.Value.Contains(',') ? ", with a decimal point" : "")
                    )
                );
                return null;
            }

            return value;
        }

        object target = current ?? Activator.CreateInstance(type)!;
        if (target is not ICollection)
        {
            Fill(target, children, section.Path + ":");
            return target;
        }

        foreach (IConfigurationSection child in children)
        {
            if (Read(child, type.GenericTypeArguments[^1], null, property) is { } item)
            {
                (target as IDictionary)?.Add(child.Key, item);
                (target as IList)?.Add(item);
            }
        }

        return target;
    }

    private static object? Parse(string text, Type type, PropertyInfo property) =>
        Type.GetTypeCode(type) switch
        {
            _ when type.IsEnum => Enum.GetValues(type)
                .Cast<object>()
                .FirstOrDefault(value => text.Trim().Equals(value.ToString(), StringComparison.OrdinalIgnoreCase)),
            TypeCode.Boolean => bool.TryParse(text, out bool flag) ? flag : null,
            TypeCode.Int32 => int.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out int whole) ? whole : null,
            TypeCode.Double when IsFrequency(property) => Hertz.TryParse(text, out double hertz) ? hertz : null,
            TypeCode.Double => double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            && double.IsFinite(number)
                ? number
                : null,
            _ => text,
        };

    // RangeAttribute would round a fraction to the type of whole-number limits, so the comparison is made here.
    private static bool IsValid(PropertyInfo property, object? value) =>
        value is null
        || property
            .GetCustomAttributes<ValidationAttribute>()
            .All(rule =>
                rule is RangeAttribute range
                    ? Number(value) >= Number(range.Minimum) && Number(value) <= Number(range.Maximum)
                    : rule.IsValid(value)
            );

    private static double Number(object value) => Convert.ToDouble(value, CultureInfo.InvariantCulture);

    private static string Allowed(Type type, PropertyInfo property)
    {
        string kind =
            type.IsEnum ? string.Join(", ", Enum.GetNames(type)).ToLowerInvariant()
            : type == typeof(bool) ? "true or false"
            : type == typeof(int) ? "a whole number"
            : type == typeof(string) ? "text"
            : IsFrequency(property) ? $"a frequency ({Hertz.Examples})"
            : "a number";
        return kind
            + string.Concat(
                property
                    .GetCustomAttributes<ValidationAttribute>()
                    .Select(rule =>
                        rule is RangeAttribute range
                            ? string.Create(CultureInfo.InvariantCulture, $" from {range.Minimum} to {range.Maximum}")
                            : $", {rule.FormatErrorMessage(property.Name)}"
                    )
            );
    }

    /// <summary>The edit distance, ignoring case. A key that only lacks its unit counts as nearest.</summary>
    private static int Distance(string known, string typed)
    {
        int[] row = [.. Enumerable.Range(0, typed.Length + 1)];
        foreach (char letter in known)
        {
            for (int j = 1, diagonal = row[0]++; j <= typed.Length; j++)
            {
                int substitution = diagonal + (char.ToUpperInvariant(letter) == char.ToUpperInvariant(typed[j - 1]) ? 0 : 1);
                (diagonal, row[j]) = (row[j], Math.Min(substitution, Math.Min(row[j], row[j - 1]) + 1));
            }
        }

        return known.StartsWith(typed, StringComparison.OrdinalIgnoreCase) ? 0 : row[^1];
    }
}
