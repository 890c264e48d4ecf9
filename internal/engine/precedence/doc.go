// Package precedence is the engine for tours that keep a precedence between
// clusters. Every tour that it holds keeps the precedence, and so does every move.
//
// # Ants
//
// An ant changes the current tour in one place, in one of three ways:
//
//   - A leap takes an arc to a near cluster, by exchanging two adjacent stretches.
//     If a few clusters forbid that, it may take them out and insert them anew.
//   - A turn reverses a short stretch. A cluster that would come too early waits
//     for its last predecessor.
//   - A rebuild takes out a few clusters, and inserts each between its last
//     predecessor and its first successor.
//
// Local search follows, by exchanges and reversals that keep the order, and by
// choosing nodes anew around each change. The exchange is that of Gambardella and
// Dorigo's HAS-SOP. Each cluster has a label that rises along the tour, so checking
// an exchange takes time only for the shorter stretch. Annealing decides whether
// the result stays. Asymmetric costs are first reduced by the duals of the
// assignment problem, so that "near" means an arc by which a tour loses little.
//
// Work is counted in steps, and what the output calls an ant is stepsPerAnt of them.
//
// # Which tour the ants work on
//
// On a map, the [outline] gives the first tour its overall shape. A [tournament] then
// begins many tours and merges them, and if the budget is known, the best tour gets
// its end. On a large instance only the best tour is annealed.
//
// Islands merge each other's best tours after every epoch, and in the last cycle
// their current tours too. A merge takes over each part of the other tour that gains
// and keeps the order.
//
// # Beams
//
// A beam search drops a path from whose end some unvisited cluster cannot be
// reached, and one that an earlier node of the same cluster would serve as well. Its
// width doubles for a short while before the islands start. Each island then goes on
// with wider beams, for a small share of its work, or half while the beam is ahead.
//
// Under time windows that are too wide for a proof, the cheapest paths are those
// that run late or have put off a costly cluster, and none can be completed. So a guide
// adds a price for a late node, and for visiting a cluster ahead of those that are due
// sooner. Each search draws other prices. The best tour always stays in the beam, so
// that a path can leave it and join it again. Such beams get most of an island's work.
//
// A graph that is too large for a table of its weights gets no beam.
package precedence
