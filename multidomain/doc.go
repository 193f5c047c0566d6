// Package multidomain chooses the borders at which a connection crosses from
// one domain to the next, by the three schemes in section 7.3 of Zhang,
// "Resource Management for Dynamic Optical Networks" (2011).
//
// Under concatenated shortest path routing (CSR) each domain takes its nearest exit. Under end-to-end routing
// (E2E) the head end learns, over PCEP, the length of the shortest available path between the other domains'
// borders, and takes the shortest combination. Normalised E2E (nE2E) divides each length by the mean path
// length of its domain.
//
// The choices are plain functions of the graph of domains and of path lengths. A Chooser makes them from a
// view, and a Router does so for one node.
package multidomain
