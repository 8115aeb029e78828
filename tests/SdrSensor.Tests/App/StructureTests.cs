using System.Xml.Linq;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace SdrSensor.Tests.App;

/// <summary>Folders depend one way. They are judged by where each file lies, because released types keep their namespaces when they move.</summary>
[Trait("Lane", "Computing")]
public class StructureTests
{
    public static TheoryData<string> Projects => [.. Directory.GetDirectories(Source).Select(folder => Path.GetFileName(folder))];

    private static string Source => Path.Combine(Paths.Repository, "src");

    [Theory]
    [MemberData(nameof(Projects))]
    public void No_folder_of_a_project_depends_on_itself_through_others(string project)
    {
        HashSet<Use> uses = UsesIn(project);
        Assert.NotEmpty(uses);
        Assert.Empty(InCycles(uses));
    }

    [Fact]
    public void A_cycle_through_three_folders_is_found_even_by_way_of_a_constant()
    {
        (string Path, string Text)[] files =
        [
            ("a/A.cs", "class A { public const int One = 1; B b; }"),
            ("b/B.cs", "class B { C c; }"),
            ("c/C.cs", "class C { int n = A.One; }"),
            ("d/D.cs", "class D { A a; }"),
        ];
        Assert.Equal(["a", "b", "c"], InCycles(UsesAmong(files, "none")).Select(use => use.From).Distinct().Order());
    }

    private static List<Use> InCycles(HashSet<Use> uses)
    {
        bool Reaches(string from, string to, HashSet<string> seen) =>
            from == to || (seen.Add(from) && uses.Any(use => use.From == from && Reaches(use.To, to, seen)));
        return [.. uses.Where(use => Reaches(use.To, use.From, []))];
    }

    private static HashSet<Use> UsesIn(string project)
    {
        string root = Path.Combine(Source, project);
        XDocument file = XDocument.Load(Path.Combine(root, project + ".csproj"));
        IEnumerable<string> usings = file.Descendants("Using")
            .Where(item => item.Attribute("Alias") is null)
            .Select(item => item.Attribute("Include")!.Value)
            .Concat(["System", "System.Collections.Generic", "System.IO", "System.Linq", "System.Threading", "System.Threading.Tasks"]);
        return UsesAmong(
            Directory
                .GetFiles(root, "*.cs", SearchOption.AllDirectories)
                .Select(path => (Path.GetRelativePath(root, path), File.ReadAllText(path)))
                .Append(("Usings.cs", string.Concat(usings.Select(name => $"global using {name};")))),
            file.Descendants("AssemblyName").FirstOrDefault()?.Value ?? project
        );
    }

    private static HashSet<Use> UsesAmong(IEnumerable<(string Path, string Text)> files, string assembly)
    {
        var compilation = CSharpCompilation.Create(
            assembly,
            files.Select(file => CSharpSyntaxTree.ParseText(file.Text, new CSharpParseOptions(LanguageVersion.Preview), file.Path)),
            ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!)
                .Split(Path.PathSeparator)
                .Where(path => Path.GetFileNameWithoutExtension(path) != assembly)
                .Select(path => MetadataReference.CreateFromFile(path))
        );

        // Binding is what takes the time, and a name that no other folder declares cannot lead to one.
        ILookup<string, string?> folders = compilation
            .GetSymbolsWithName(_ => true)
            .OfType<INamedTypeSymbol>()
            .SelectMany(type => type.GetMembers().Append(type))
            .SelectMany(symbol => symbol.DeclaringSyntaxReferences.Select(declaration => (symbol.Name, declaration.SyntaxTree.FilePath)))
            .ToLookup(declared => declared.Name, declared => Path.GetDirectoryName(declared.FilePath));
        return
        [
            .. from tree in compilation.SyntaxTrees
            let model = compilation.GetSemanticModel(tree)
            from name in tree.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>()
            where name.IsVar || folders[name.Identifier.Text].Any(folder => folder != Path.GetDirectoryName(tree.FilePath))
            let symbol = model.GetSymbolInfo(name).Symbol
            where symbol is not (null or INamespaceSymbol)
            from declaration in symbol.DeclaringSyntaxReferences
            let use = new Use(Path.GetDirectoryName(tree.FilePath)!, Path.GetDirectoryName(declaration.SyntaxTree.FilePath)!, symbol.Name)
            where use.From != use.To
            select use,
        ];
    }

    private sealed record Use(string From, string To, string Name);
}
