// Package acceptance holds the tests of the product as a whole. They play
// scenarios through the root package, and judge the results and captures by
// something independent: a formula, a global search, tshark, or the raw bytes.
package acceptance
