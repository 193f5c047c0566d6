// Package routing holds a node's traffic-engineering database, and chooses routes and wavelengths from it.
//
// To add an algorithm, write a [Policy] and [Register] it. A policy answers a
// [Request] with a [Path]; the request does the searching, and keeps to the
// links and wavelengths that the connection can use.
//
// The engines use the rest. They keep a [View] up to date, and put each [Demand]
// to its [Planner]. A decision depends only on what the view holds, the demand
// and the random draws, so all engines make the same one from the same view.
package routing
