package topology

import (
	"os"
	"strings"
	"testing"
)

const (
	threeNodes = "a b c | a~b 1.5, b~c 1250"
	noHeader   = "no header"
)

var edgeListReadings = []reading{
	{"a header", "from,to,km\na,b,1.5\nb,c,1250\n", threeNodes, nil},
	{"synonyms in any order", "Link ID\tLength (km)\tNode Z\tNODE A\nL1\t1.5\tb\ta\nL2\t1250\tc\tb", threeNodes, nil},
	{"a spreadsheet", "Links: backbone;;\nExported;Friday;\n;;\n\"Source\";\"Target\";\"Distance\"\na;b;1,5\n;;\nb;c;1.250,0\n", threeNodes, nil},
	{"a link above the header", "x,y,9\nfrom,to,km\na,b,1.5\nb,c,1250", threeNodes, []string{"took line 1 for a title"}},
	{"metres", "src,dst,length_m\na,b,1500\nb,c,1250000", threeNodes, nil},
	{"units in cells", "start|end|length\na|b|1500 m\nb|c|1250km", threeNodes, nil},
	{"a weight", "source,target,weight\na,b,1.5\nb,c,1250", threeNodes, []string{`took the column "weight"`}},
	{"a header in a comment", "# say \"hi\", please\n# id u v km\n7 a b 1.5\n8 b c 1250 # long", threeNodes, nil},
	{"no header", "#some words here\na b 1.5\n% more\nb c 1250", threeNodes, []string{noHeader}},
	{"spaces and decimal commas", "a b 1,5\nb c 1250,0", threeNodes, []string{noHeader}},
	{"tabs and spaces", "a\t\tb\t1.5\nb c\t1250 \t", threeNodes, []string{noHeader}},
	{"a title and no header", "My own small network\na b 1.5\nb c 1250", threeNodes, []string{"for a title", noHeader}},
	{"unknown words for the ends", "von,nach,length (m)\na,b,1500\nb,c,1250000", threeNodes, []string{"for a title", "length in m"}},
	{"as NetworkX writes it", "a b {'km': 1.5, 'x': None}\nb c {'length_m': 1250000, 'y': 2}", threeNodes, nil},
	{"names with spaces", "New York\tLos Angeles\t5\nLos Angeles\tReno\t6", "New York Los Angeles Reno | New York~Los Angeles 5, Los Angeles~Reno 6", []string{noHeader}},
	{"a cost is no length", "from,to,cost\na,b,5", "a b | a~b 100", []string{`not read as lengths: "cost"`, "100 km"}},
	{"nodes that look like headings", "A,B\nB,C", "A B C | A~B 100, B~C 100", []string{noHeader, "100 km"}},
	{"and further down", "x,y\na,b\nc,d", "x y a b c d | x~y 100, a~b 100, c~d 100", []string{noHeader, "100 km"}},
	{"and with a number", "source sink 5\nc d 6", "source sink c d | source~sink 5, c~d 6", []string{noHeader}},
	{"headings that look like nodes", "a,b\nx,y", "x y | x~y 100", []string{"for headings", "100 km"}},
	{"numbers as NumPy writes them", "0.0e+00 1.0e+00 5.0e+00\n1.0 2 6", "0 1 2 | 0~1 5, 1~2 6", []string{noHeader}},
	{"slips", "u,v,km\nLyon,Lyon.,1\nＬｙｏｎ,x,2", "Lyon Lyon. Ｌｙｏｎ x | Lyon~Lyon. 1, Ｌｙｏｎ~x 2", []string{`"Lyon.", "Ｌｙｏｎ"`}},
	{"numbers go in order", "3\n2\n10 2 5\n2 1 6", "1 2 10 | 10~2 5, 2~1 6", []string{noHeader}},
	{"counts that do not add up", "3\n3\n1 2 5\n2 3 6", "1 2 3 | 1~2 5, 2~3 6", []string{noHeader, "announces 3 nodes and 3 links"}},
	{"counts on one line", "3 2\n0 1 5\n1 2 6", "0 1 2 | 0~1 5, 1~2 6", []string{"numbers of nodes and links", noHeader}},
	{"both ways", "u,v,km\na,b,1\nb,c,2\nb,a,3", "a b c | a~b 3, b~c 2", []string{"both ways", "added the way back", "differ"}},
	{"parallel, and one twice", "u,v,km\na,b,1\na,b,1\nb,c,2\nc,b,2\nc,d,3", "a b c d | a~b 1, a~b 1, b~c 2, c~d 3", []string{"counted once 1 link"}},
	{"opposite but unlike", "u,v,km\na,b,1\nb,a,2\nb,c,2\nc,d,3", "a b c d | a~b 1, b~a 2, b~c 2, c~d 3", []string{"kept as parallel links 1 pair"}},
	{
		"channels, risks and gaps", "from,to,km,Wavelengths,SRLG\na,b,,8,\"x, y\"\nb,B,0,,y",
		"a b B | a~b 100 x8, b~B 0 | x[0] y[0 1]", []string{"100 km", "0 km", "only in case"},
	},
	{"a node table alone", "Id;Lat;Long;Type\nÉvora;38,5;−7,9;hub\nb;;;", "Évora{Type:hub} b | ", []string{"no position"}},
}

var edgeListRefusals = []refusal{
	{"words", "f: this is no network"},
	{"from,to,km\na,b,1,5", "f:2: the row has 4 cells"},
	{"from;to;km\na;b;1.234", `f:2: "1.234" could be a fraction or thousands`},
	{"from,to,km\na,b,far", "f:2: expected a number"},
	{"from,to,km\na,b,-1", "f:2: expected a length"},
	{"from,to,km\na,b,1\n,Total,1", "f:3: the link has an end missing"},
	{"from,to,km,KM\na,b,1,2", `f:1: two columns are headed "km"`},
	{"from,to,length (ft)\na,b,1", `f:1: "ft" is no unit of length`},
	{"a,b,n/a\nb,c,5\nc,d,6", "f:1: expected a number"},
	{"a,b,about 5\nc,a,5", "f:1: expected a number"},
	{"from,to", "f:1: the table has nothing but its header"},
	{"```csv\nfrom,to\na,b\n```", "f:1: the file has a Markdown code fence"},
	{"name,lat,lon\na,1,2\nTotal,1,2", "f:3: the table ends in a total"},
	{"a b 8O\nb c 5", "f:1: expected a number"},
	{"a b 1\nNew York b 2\nb c 3", "f:2: the row has 4 cells, and line 1 has 3"},
	{"a b 1\nb 2\nb c 3", "f:2: the row has 2 cells, and line 1 has 3"},

	{"1 7 8 5\n2 8 9 6", "f:1: the table has 4 columns and no header"},
	{"0 1 1 0\n1 0 1 0\n1 1 0 1\n0 0 1 0", "f:1: this is a matrix"},
	{"id,von,nach\n1,2,3\n2,3,4", "f:1: the header does not say which columns"},
	{"a b {}\nb c", "f:2: expected a link"},
}

func TestNodeTables(t *testing.T) {
	t.Chdir(t.TempDir())
	const links = "from,to\n2,1"
	for _, c := range []struct{ links, nodes, want string }{
		{links, "Node name,Node ID,Latitude (deg),LON,Land\nx,1,0,50,CH\ny,2,0,51,\nalone,3,,,", "x{Land:CH} y alone | y~x 111.195"},
		{"from,to\ny,x", "Sites\n\nid;name;lat;lng\n1;x;0;50,0\n2;y;0;51", "x y | y~x 111.195"},
		{links, "node,x,y\n1,50.5,10.5\n2,51.5,10.5", "1 2 | 2~1 100"},
		{links, "name,region\n1,n\n2,s", "1{region:n} 2{region:s} | 2~1 100"},
		{"from,to\nParis,Lyno", "name,region\nParis,n\nLyon,s", `links:2: the node table has no "Lyno"; did you mean "Lyon"?`},
		{"from,to\nx,1", "id,name\n1,x\n2,x", `links:2: 2 nodes are called "x"`},
		{links, "id,name\n1,x\n1,y", `nodes:3: a second node has the id "1"`},
		{links, "id,lat\n1,5", "nodes:1: the table has only one of the two coordinates"},
		{links, "1,5,6\n2,7,8", "nodes:1: this is no node table"},
		{"graph [ ]", "id,name\n1,x", "links: this is no edge list"},
	} {
		for name, text := range map[string]string{"links": c.links, "nodes": c.nodes} {
			if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
				t.Fatal(err)
			}
		}
		n, err := ReadTables("links", "nodes")
		if err != nil && !strings.HasPrefix(err.Error(), c.want) {
			t.Errorf("%q: got %v, want %s", c.nodes, err, c.want)
		} else if err == nil && outline(n) != c.want {
			t.Errorf("%q: got %s, want %s", c.nodes, outline(n), c.want)
		}
	}
}
