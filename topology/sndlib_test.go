package topology

const (
	sndlibNodes = "?SNDlib native format; type: network; version: 1.0\nNODES (\n a ( 60.50 0.00 )\n b ( 61.50 0.00 )\n)\n"
	sndlibWant  = "a b | a~b 111.195, a~b 111.195 | a>b 3.5, b>a 4"
)

var sndlibReadings = []reading{
	{
		"native", `?SNDlib native format; type: network; version: 1.0
# NODES (
META (
  origin = a smile :) # and more
)
NODES (
  a ( 60.50 0.00 )
  b ( 61.50 0.00 )
)
LINKS (
  L1 ( a b ) 0.00 0.00 0.00 156.00 ( 155.00 156.00 )
  L2 ( a b ) 0.00 0.00 0.00 0.00 ( )
)
DEMANDS (
  D1 ( b a ) 1 4.00 UNLIMITED
  D2 ( a b ) 1 1.50 UNLIMITED
  D3 ( a b ) 1 2.00 3
)
ADMISSIBLE_PATHS (
  D1 (
    P_0 ( L1 )
  )
)`, sndlibWant, []string{"great-circle"},
	},
	{
		"XML", `<network xmlns="http://sndlib.zib.de/network"><networkStructure><nodes coordinatesType="geographical">
<node id="a"><coordinates><x>60.5</x><y>0</y></coordinates></node><node id="b"><coordinates><x>61.5</x><y>0</y></coordinates></node></nodes>
<links><link id="L1"><source>a</source><target>b</target></link><link id="L2"><source>a</source><target>b</target></link></links></networkStructure>
<demands><demand><source>b</source><target>a</target><demandValue> 4 </demandValue></demand>
<demand><source>a</source><target>b</target><demandValue>3.5</demandValue></demand></demands></network>`,
		sndlibWant, []string{"great-circle"},
	},
	{
		"arcs", sndlibNodes + "LINKS (\n L1 ( a b ) 0 0 0 0 ( )\n L2 ( b a ) 0 0 0 0 ( )\n)\nDEMANDS ( )",
		"a b | a~b 111.195", []string{"listed both ways", "great-circle"},
	},
	{
		"pixels, or no coordinates", "NODES (\n a ( 12.00 80.00 )\n b ( 45.00 3.00 )\n c\n)\nLINKS (\n L ( a b )\n)",
		"a b c | a~b 100", []string{"a drawing's", "100 km"},
	},
	{
		"pixels that are said to be", `<network><networkStructure><nodes coordinatesType="pixel">
<node id="a"><coordinates><x>60.5</x><y>10.5</y></coordinates></node></nodes></networkStructure></network>`,
		"a | ", []string{"a drawing's"},
	},
}

var sndlibRefusals = []refusal{
	{sndlibNodes, "f: the file has no LINKS section"},
	{sndlibNodes + "LINKS (\n L ( a b )", `f:6: the section "LINKS" is never closed`},
	{sndlibNodes + "LINKS (\n L ( a c )\n)", `f:7: no node has the id "c"`},
	{sndlibNodes + "LINKS (\n L a b\n)", "f:7: expected a link"},
	{sndlibNodes + "DEMANDS (\n D ( a b ) 1\n)", "f:7: expected a demand with"},
	{sndlibNodes + "L ( a b )", "f:6: expected a section"},
	{"NODES (\n New York ( 1 2 )\n)", "f:2: expected a node"},
	{"<network><networkStructure><links>\n<link/></links></networkStructure></network>", `f:2: the link has no "source"`},
}
