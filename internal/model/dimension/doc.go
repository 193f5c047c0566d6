// Package dimension sizes links for the traffic expected of them, as in chapters
// 3 and 7 of Zhang, "Resource Management for Dynamic Optical Networks" (2011).
//
// A link's basic capacity is the load that it would carry if every request
// took a topologically shortest path. The load ratio is the basic capacity of
// all links as a share of what they have, and a Method gives out the rest.
//
// The dissertation's tables come from these, on a Graph and the Even matrix:
//
//   - Table 3.1: MSD of the Exact capacities of two plans from Graph.Size.
//   - Table 4.1: Graph.Ties.
//   - Tables 7.1 and 7.2: Graph.Size at a load of 1, with DomainMeans of 71 and
//     78, which are the totals in the tables' captions.
//   - The penalty ratios of section 7.5: Graph.Penalties.
package dimension
