package dashboard

import (
	"cmp"
	"net/http"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"

	"github.com/myrmex-gtsp/myrmex/internal/lists"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

const shortestID = 8

// list is a page of a list.
type list[T any] struct {
	Items  []T `json:"items"`
	Total  int `json:"total" doc:"The items on all pages"`
	Offset int `json:"offset"`
	Limit  int `json:"limit"`
}

// listing is what a request asks of a list whose items are the struct T.
type listing[T any] struct {
	page transport.Page
	// words must each occur in some text of an item.
	words []string
	// sortField is the index of the field to sort by, or nil.
	sortField  []int
	descending bool
}

// ListQuery holds the parameters of every list. To sort or search, the server reads all of it.
type ListQuery struct {
	Offset int    `query:"offset" minimum:"0" maximum:"1000000000"`
	Limit  int    `query:"limit" minimum:"1" maximum:"1000" default:"50"`
	Sort   string `query:"sort" doc:"Any field of the items, with - before it to sort downwards. Unknown values come last"`
	Search string `query:"search" doc:"Keep the items whose texts hold every word, in any case. An id is found by eight characters or more"`
}

func listingOf[T any](q ListQuery) (l listing[T], err error) {
	l.page, l.words = transport.Page{Offset: q.Offset, Limit: q.Limit}, strings.Fields(strings.ToLower(q.Search))
	var name string
	name, l.descending = strings.CutPrefix(q.Sort, "-")
	if name == "" {
		return l, nil
	}
	var names []string
	for _, field := range reflect.VisibleFields(reflect.TypeFor[T]()) {
		if tag := field.Tag.Get("json"); tag != "" && field.Type.Kind() != reflect.Slice {
			names = append(names, tag)
			if tag == name {
				l.sortField = field.Index
				return l, nil
			}
		}
	}
	return l, problemf(http.StatusBadRequest, "cannot sort by %q: the fields are %s", name, strings.Join(names, ", "))
}

// needsAll reports whether a page depends on items outside it, so that all must be read.
func (l listing[T]) needsAll() bool { return len(l.words) > 0 || l.sortField != nil }

// of searches, sorts and pages all, which it may change.
func (l listing[T]) of(all []T) list[T] {
	all = slices.DeleteFunc(all, func(item T) bool { return !l.matches(item) })
	if l.sortField != nil {
		slices.SortStableFunc(all, l.compare)
	}
	return l.paged(lists.Part(all, l.page.Offset, l.page.Limit), len(all))
}

// paged wraps items that are the page already.
func (l listing[T]) paged(items []T, total int) list[T] {
	return list[T]{Items: orEmpty(items), Total: total, Offset: l.page.Offset, Limit: l.page.Limit}
}

func (l listing[T]) matches(item T) bool {
	return !slices.ContainsFunc(l.words, func(word string) bool { return !mentions(reflect.ValueOf(item), word) })
}

// mentions looks for word in an item's texts. Only a long word is looked for
// in ids, since a short one would be in many by chance.
func mentions(item reflect.Value, word string) bool {
	for field, value := range item.Fields() {
		if field.Anonymous && mentions(value, word) {
			return true
		}
		isText := value.Kind() == reflect.String && (len(word) >= shortestID || uuid.Validate(value.String()) != nil)
		if isText && strings.Contains(strings.ToLower(value.String()), word) {
			return true
		}
	}
	return false
}

// compare puts unknown values last, in either direction.
func (l listing[T]) compare(first, second T) int {
	a := reflect.Indirect(reflect.ValueOf(first).FieldByIndex(l.sortField))
	b := reflect.Indirect(reflect.ValueOf(second).FieldByIndex(l.sortField))
	if !a.IsValid() || !b.IsValid() {
		return compareBools(!a.IsValid(), !b.IsValid())
	}
	if l.descending {
		a, b = b, a
	}
	switch {
	case a.CanInt():
		return cmp.Compare(a.Int(), b.Int())
	case a.CanUint():
		return cmp.Compare(a.Uint(), b.Uint())
	case a.CanFloat():
		return cmp.Compare(a.Float(), b.Float())
	case a.Kind() == reflect.Bool:
		return compareBools(a.Bool(), b.Bool())
	case a.Kind() == reflect.String:
		return strings.Compare(strings.ToLower(a.String()), strings.ToLower(b.String()))
	}
	return a.Interface().(time.Time).Compare(b.Interface().(time.Time))
}

func compareBools(a, b bool) int {
	switch {
	case a == b:
		return 0
	case b:
		return -1
	}
	return 1
}

// orEmpty makes a nil slice encode as [] and not as null.
func orEmpty[T any](items []T) []T {
	if items == nil {
		return []T{}
	}
	return items
}
