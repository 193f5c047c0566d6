// Package processes holds no code. Its tests build the programs, run them as a
// user would, and kill, freeze and cut off their processes. They need Linux.
package processes
