// Package lists has what the standard package slices lacks.
package lists

// Map returns what convert makes of each item. It is never nil, so JSON has it as an array.
func Map[From, To any](items []From, convert func(From) To) []To {
	converted := make([]To, len(items))
	for i, item := range items {
		converted[i] = convert(item)
	}
	return converted
}

// Part returns the items from offset on, and at most limit of them unless that is 0.
func Part[T any](items []T, offset, limit int) []T {
	items = items[min(max(offset, 0), len(items)):]
	if limit > 0 && limit < len(items) {
		return items[:limit]
	}
	return items
}
