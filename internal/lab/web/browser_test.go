package web_test

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/roadmlab/roadmlab/internal/base/secret"
	"github.com/roadmlab/roadmlab/internal/dev/testenv"
	"github.com/roadmlab/roadmlab/internal/lab"
)

// showsRoute waits until the panel lists just a connection's links, and the map marks just those.
func (p page) showsRoute(c lab.Connection) {
	p.t.Helper()
	testenv.Until(p.t, fmt.Sprint("the page shows ", c.Route), func() bool {
		curves := p.attributes(".link .fibre", "d")
		var links []string
		drawn := ""
		for _, l := range c.Links {
			links, drawn = append(links, strconv.Itoa(l)), drawn+curves[l]
		}
		return slices.Equal(p.attributes("#detail [data-link]", "data-link"), links) && p.attributes("#map .route.followed", "d")[0] == drawn
	})
}

// moved waits until a connection is up on a route without a link.
func (r running) moved(id string, link int) (c lab.Connection) {
	r.t.Helper()
	testenv.Until(r.t, id+" has moved", func() bool {
		c = ask[lab.Connection](r, "connections/"+id)
		return c.State == "up" && !slices.Contains(c.Links, link)
	})
	return c
}

func TestConnectCutAndSeeTheNewRoute(t *testing.T) {
	r := start(t, anyPort, "two-domain")
	p := open(t, r.url)
	p.sees("#contact", "Live")
	p.click(node("nsf/Seattle"))
	p.click(node("arpa/Atlanta"))
	p.click("#connect button")
	p.sees("#outcome", "c1 is up")
	first := ask[lab.Connection](r, "connections/c1")
	if first.From != "nsf/Seattle" || first.To != "arpa/Atlanta" {
		t.Fatalf("the page asked for %+v", first)
	}
	p.showsRoute(first)
	p.sees(".ladder .note", "established")
	if resvs := p.texts(".ladder .caption"); strings.Count(strings.Join(resvs, " "), "Resv") < len(first.Links) {
		t.Errorf("over %d hops, the ladder has %q", len(first.Links), resvs)
	}
	p.sees(link(first.Links[0])+".load-1", "")

	cut := first.Links[0]
	p.click(link(cut))
	p.click(`[data-command="cut"]`)
	p.sees(link(cut)+".cut", "")
	second := r.moved("c1", cut)
	p.click(`#connections [data-connection="c1"]`)
	p.showsRoute(second)
	p.sees(".ladder .note", "restored")
	if p.attributes("#map .route.former", "d")[0] == "" {
		t.Error("the former route is not drawn")
	}

	p.click(link(cut))
	p.click(`[data-command="repair"]`)
	p.sees(link(cut)+":not(.cut)", "")
	testenv.Until(t, "a rate above 0 shows", func() bool {
		return slices.ContainsFunc(p.texts("#rates td:nth-child(3)"), func(rate string) bool { return rate != "0" && rate != "–" })
	})
}

func TestDraggingPansAndPicksNothing(t *testing.T) {
	testenv.Long(t)
	p := open(t, start(t, anyPort, "tiny").url)
	p.sees("#contact", "Live")
	middle := func() []float64 {
		return eval[[]float64](p, `() => { const b = document.querySelector(".node").getBoundingClientRect(); return [b.x + b.width / 2, b.y + b.height / 2] }`)
	}
	from := middle()
	x, y := from[0]+40, from[1]-30
	p.Run(chromedp.MouseEvent(input.DispatchMouseEventTypeMousePressed, from[0], from[1], chromedp.ButtonLeft, chromedp.ClickCount(1)),
		chromedp.MouseEvent(input.DispatchMouseEventTypeMouseMoved, x, y, chromedp.ButtonLeft),
		chromedp.MouseEvent(input.DispatchMouseEventTypeMouseReleased, x, y, chromedp.ButtonLeft, chromedp.ClickCount(1)))
	testenv.Until(t, "the node is under the pointer again", func() bool {
		at := middle()
		return math.Hypot(at[0]-x, at[1]-y) < 2
	})
	if picked := p.texts(".picked"); len(picked) > 0 {
		t.Errorf("the drag has picked %q", picked)
	}
}

func TestByKeyboardAlone(t *testing.T) {
	testenv.Long(t)
	r := start(t, anyPort, "tiny", "control.lsa.threshold=0.9", "capacity.channels=40")
	p := open(t, r.url)
	p.sees("#contact", "Live")
	p.press(kb.Tab)
	if got := p.focused(); got != "west/A, running" {
		t.Fatalf("Tab leads to %q", got)
	}
	p.press(kb.Enter)
	p.sees("#detail", "0 of 6 advertisements out of date")
	p.walkTo("east/Z")
	p.press(kb.Enter + "c")
	p.sees("#outcome", "c1 is up")
	first := ask[lab.Connection](r, "connections/c1")
	p.showsRoute(first)

	last := first.Links[len(first.Links)-1]
	for range 2 { // Z has two links
		p.press("l")
		if len(p.texts(link(last)+":focus-visible")) > 0 {
			break
		}
	}
	p.press("x")
	p.sees(link(last)+".cut", "")
	second := r.moved("c1", last)
	p.tabTo("c1 ")
	p.press(kb.Enter)
	p.showsRoute(second)

	// The threshold keeps one channel in 40 from being advertised.
	p.walkTo("west/C")
	p.press(kb.Enter)
	p.sees("#detail tr.stale", "A → B40 free≠ 39 free")
	p.tabTo("Crash its controller")
	p.press(kb.Enter)
	p.sees(node("west/C")+".crashed", "")
	if shapes := p.attributes(".node .body", "d"); shapes[2] == shapes[0] {
		t.Error("a crashed node has the shape of a running one")
	}
	p.sees("#detail :focus", "Restart")
	p.press(kb.Enter)
	p.sees(node("west/C")+".running", "")

	p.walkTo("west/A")
	fitted := p.attributes(".node", "transform")
	p.press("+")
	testenv.Until(t, "the map has zoomed", func() bool { return !slices.Equal(p.attributes(".node", "transform"), fitted) })
	p.press("0")
	testenv.Until(t, "the map fits again", func() bool { return slices.Equal(p.attributes(".node", "transform"), fitted) })
}

func (p page) tabTo(start string) {
	p.t.Helper()
	for range 40 {
		p.press(kb.Tab)
		if strings.HasPrefix(p.focused(), start) {
			return
		}
	}
	p.t.Fatalf("Tab never leads to %q", start)
}

// walkTo goes to the map, and presses whichever arrow points most nearly at a node until it is there.
func (p page) walkTo(name string) {
	p.t.Helper()
	arrows := map[string]string{"left": kb.ArrowLeft, "right": kb.ArrowRight, "up": kb.ArrowUp, "down": kb.ArrowDown}
	for range 60 {
		way := eval[string](p, `s => {
			if (!document.activeElement.matches(".node")) return "";
			const [from, to] = [document.activeElement, document.querySelector(s)].map(e => e.getBoundingClientRect());
			const dx = to.x - from.x, dy = to.y - from.y;
			return Math.abs(dx) > Math.abs(dy) ? (dx > 0 ? "right" : "left") : (dy > 0 ? "down" : "up");
		}`, node(name))
		switch {
		case way == "":
			p.press(kb.Tab)
		case strings.HasPrefix(p.focused(), name+","):
			return
		default:
			p.press(arrows[way])
		}
	}
	p.t.Fatalf("the arrow keys never lead to %s", name)
}

func TestNamesStayText(t *testing.T) {
	testenv.Long(t)
	const script, image = "<script>alert(1)</script>", "<img src=x onerror=alert(2)>"
	r := start(t, anyPort, "tiny", "borders=null",
		fmt.Sprintf(`domains=[{name: d, network: {nodes: [%q, "=1+1"], links: [[%[1]q, "=1+1"]]}}]`, script),
		fmt.Sprintf(`connections=[{id: %q, from: %q, to: "=1+1", at: 0s}]`, image, script))
	p := open(t, r.url)
	p.sees("#events", image+" established")
	p.sees("#from", script)
	p.sees(".label", script)
	p.sees(".label", "=1+1")
	p.click(`.node[data-node="0"]`)
	p.sees("#detail tbody", script+" → =1+1")
	p.click(link(0))
	p.sees("#detail h2", script)
	p.click("#connections button")
	p.sees("#detail h2", image)
	p.sees(".ladder", script)
	if made := p.texts("body script, img"); len(made) > 0 {
		t.Errorf("names have become elements: %q", made)
	}
}

func TestATokenAndALabThatGoesAndReturns(t *testing.T) {
	testenv.Long(t)
	access := lab.Access{Listen: anyPort.Listen, Token: secret.New()}
	r := start(t, access, "tiny")
	p := open(t, r.url)
	p.sees("#contact", "Locked")
	p.press("wrong" + kb.Enter)
	p.sees("#contact", "not the lab's token")
	p.press(string(access.Token) + kb.Enter)
	p.sees("#contact", "Live")
	p.sees("#census", "6 nodes")

	r.stop()
	p.sees("#contact", "The lab has gone")
	p.sees("main[inert]", "")
	access.Listen = strings.TrimPrefix(r.url, "http://")
	start(t, access, "two-domain")
	p.sees("#contact", "Live")
	p.click(node("nsf/Seattle"))
	p.sees("#detail tbody", "Seattle → Palo-Alto")

	urls := eval[[]string](p, `() => [location.href, ...performance.getEntries().map(e => e.name)].map(decodeURIComponent)`)
	if slices.ContainsFunc(urls, func(url string) bool { return strings.Contains(url, string(access.Token)) }) {
		t.Errorf("the token is in one of %q", urls)
	}
	p.Run(chromedp.Navigate("about:blank")) // the second lab will end before the browser does
	for _, problem := range p.Problems() {
		if !strings.HasPrefix(problem, "Failed to load resource") { // as the browser says of each refusal
			t.Error(problem)
		}
	}
}
