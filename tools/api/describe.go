package main

import (
	"fmt"
	"go/types"
	"maps"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/tools/txtar"
)

// describe writes a file of declarations for each package. A type of any other
// package gets an empty stand-in there, so that the description needs no other
// source to be read.
func describe(public []*types.Package) *txtar.Archive {
	archive := &txtar.Archive{Comment: []byte("What a release exports, as written by tools/api. Never write it anew.\n")}
	standIns := map[*types.Package][]string{}
	for _, pkg := range public {
		w := writer{pkg: pkg, imports: map[*types.Package]bool{}}
		for _, name := range pkg.Scope().Names() {
			if object := pkg.Scope().Lookup(name); object.Exported() {
				w.declare(object)
			}
		}
		w.declareFieldTypes()
		var imports []string
		for other := range w.imports {
			imports = append(imports, fmt.Sprintf("import %s %q\n", other.Name(), other.Path()))
			if !slices.Contains(public, other) {
				standIns[other] = append(standIns[other], standInsFor(other, w.text.String())...)
			}
		}
		slices.Sort(imports)
		archive.Files = append(archive.Files, file(pkg, strings.Join(imports, "")+"\n"+w.text.String()))
	}
	for _, other := range slices.SortedFunc(maps.Keys(standIns), func(a, b *types.Package) int { return strings.Compare(a.Path(), b.Path()) }) {
		slices.Sort(standIns[other])
		archive.Files = append(archive.Files, file(other, strings.Join(slices.Compact(standIns[other]), "")))
	}
	return archive
}

func file(pkg *types.Package, declarations string) txtar.File {
	return txtar.File{Name: pkg.Path(), Data: fmt.Appendf(nil, "package %s\n\n%s", pkg.Name(), declarations)}
}

// standInsFor declares the types of pkg that text mentions.
func standInsFor(pkg *types.Package, text string) (declarations []string) {
	for _, match := range regexp.MustCompile(`\b`+pkg.Name()+`\.(\w+)`).FindAllStringSubmatch(text, -1) {
		object := pkg.Scope().Lookup(match[1])
		shape := "struct{ " + hiddenField(object.Type()) + " }"
		if basic, ok := object.Type().Underlying().(*types.Basic); ok {
			shape = basic.Name()
		}
		declarations = append(declarations, fmt.Sprintf("type %s %s\n", object.Name(), shape))
	}
	return declarations
}

// hiddenField keeps the one thing that callers can tell of unexported fields:
// whether == works on the struct.
func hiddenField(t types.Type) string {
	if types.Comparable(t) {
		return "_ int"
	}
	return "_ func()"
}

type writer struct {
	pkg     *types.Package
	imports map[*types.Package]bool
	text    strings.Builder
}

func (w *writer) qualify(other *types.Package) string {
	if other == w.pkg {
		return ""
	}
	w.imports[other] = true
	return other.Name()
}

func (w *writer) name(t types.Type) string { return types.TypeString(t, w.qualify) }

// inventedName is what the compiler calls a result that has no name.
var inventedName = regexp.MustCompile(`#rv\d+ `)

func (w *writer) line(format string, args ...any) {
	w.text.WriteString(inventedName.ReplaceAllString(fmt.Sprintf(format, args...), "") + "\n")
}

func (w *writer) declare(object types.Object) {
	switch object := object.(type) {
	case *types.Const:
		kind := w.name(object.Type()) + " "
		if strings.HasPrefix(kind, "untyped ") {
			kind = ""
		}
		w.line("const %s %s= %s", object.Name(), kind, object.Val().ExactString())
	case *types.TypeName:
		if object.IsAlias() {
			w.line("type %s = %s", object.Name(), w.name(types.Unalias(object.Type())))
		} else {
			w.declareType(object.Type().(*types.Named))
		}
	default:
		w.line("%s", types.ObjectString(object, w.qualify))
	}
}

// declareFieldTypes adds the unexported types that exported fields have.
func (w *writer) declareFieldTypes() {
	for _, name := range w.pkg.Scope().Names() {
		object, isType := w.pkg.Scope().Lookup(name).(*types.TypeName)
		if !isType || strings.Contains(w.text.String(), "type "+name+" ") {
			continue
		}
		if regexp.MustCompile(`(?m)^\t\w+ [^a-zA-Z]*` + name + `$`).MatchString(w.text.String()) {
			w.declare(object)
			w.declareFieldTypes()
		}
	}
}

func (w *writer) declareType(t *types.Named) {
	if structure, ok := t.Underlying().(*types.Struct); ok {
		w.line("type %s struct {", w.name(t))
		hidden := false
		for field := range structure.Fields() {
			switch {
			case !field.Exported():
				hidden = true
			case field.Embedded():
				w.line("\t%s", w.name(field.Type()))
			default:
				w.line("\t%s %s", field.Name(), w.name(field.Type()))
			}
		}
		if hidden {
			w.line("\t%s", hiddenField(t))
		}
		w.line("}")
	} else {
		w.line("type %s %s", w.name(t), w.name(t.Underlying()))
	}
	for method := range t.Methods() {
		if signature := method.Signature(); method.Exported() {
			w.line("func (%s) %s%s", w.name(signature.Recv().Type()), method.Name(), strings.TrimPrefix(w.name(signature), "func"))
		}
	}
}
