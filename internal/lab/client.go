package lab

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"strings"

	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/internal/base/secret"
	"github.com/roadmlab/roadmlab/internal/wire/pcap"
)

// Client talks to a lab. What the lab refuses comes back as an *Error.
type Client struct {
	base  string
	token secret.Secret
	http  *http.Client
}

// NewClient returns a client of the lab at a URL, or at HOST:PORT.
func NewClient(address string, token secret.Secret) (*Client, error) {
	if !strings.Contains(address, "://") {
		address = "http://" + address
	}
	u, err := url.Parse(address)
	if err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Host == "" || u.User != nil || u.RawQuery != "" || u.Fragment != "" {
		// The address is not quoted, as it may have a password in it.
		return nil, fmt.Errorf("the lab's address must be like http://%s, with no user or query", DefaultAddress)
	}
	return &Client{base: strings.TrimRight(u.String(), "/"), token: token, http: &http.Client{
		// Neither a proxy nor a redirection gets to see the token.
		Transport:     &http.Transport{DialContext: (&net.Dialer{Timeout: clientTimeout}).DialContext, TLSHandshakeTimeout: clientTimeout},
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}}, nil
}

// Segment makes any name into one segment of a path, even "a/b" or "..".
func Segment(name string) string { return strings.ReplaceAll(url.PathEscape(name), ".", "%2E") }

// Call posts a body, or if that is nil makes a GET, and decodes the answer.
func (c *Client) Call(ctx context.Context, path string, body, answer any) error {
	response, err := c.send(ctx, path, body)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	if err := json.NewDecoder(response.Body).Decode(answer); err != nil {
		return fmt.Errorf("cannot read the answer from %s: %w", c.base, err)
	}
	return nil
}

// Health returns nil if the lab is taking commands.
func (c *Client) Health(ctx context.Context) error { return c.Call(ctx, healthPath, nil, &struct{}{}) }

func (c *Client) send(ctx context.Context, path string, body any) (*http.Response, error) {
	method, data := http.MethodGet, []byte(nil)
	if body != nil {
		method = http.MethodPost
		data, _ = json.Marshal(body) // none of the API's types can fail
	}
	request, err := http.NewRequestWithContext(ctx, method, c.base+path, bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	if body != nil {
		request.Header.Set("Content-Type", "application/json")
	}
	if c.token != "" {
		request.Header.Set("Authorization", "Bearer "+string(c.token))
	}
	response, err := c.http.Do(request)
	if err != nil {
		return nil, fmt.Errorf(`no lab answers at %s (%w); start one with "orchestrator up SCENARIO", or give --lab`, c.base, errors.Unwrap(err))
	}
	if response.StatusCode == http.StatusOK {
		return response, nil
	}
	defer response.Body.Close()
	refusal := &Error{Status: response.StatusCode}
	if json.NewDecoder(io.LimitReader(response.Body, 1<<20)).Decode(refusal) != nil || refusal.Message == "" {
		refusal.Message = fmt.Sprintf("%s answers %s for %s; is it a lab, and of this version?", c.base, input.Quote(response.Status), path)
	}
	return nil, refusal
}

// Scenario returns what has been done to the lab, as a scenario file.
func (c *Client) Scenario(ctx context.Context) ([]byte, error) {
	response, err := c.send(ctx, "/v1/scenario", nil)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	return io.ReadAll(response.Body)
}

// Events passes every event to each, until that returns an error or the stream ends.
func (c *Client) Events(ctx context.Context, q EventQuery, each func(Event) error) error {
	path := fmt.Sprintf("/v1/events?last=%d&follow=%t&messages=%t&connection=%s", q.Last, q.Follow, q.Messages, url.QueryEscape(q.Connection))
	response, err := c.send(ctx, path, nil)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	for lines := bufio.NewReader(response.Body); ; {
		line, err := lines.ReadBytes('\n')
		if err != nil {
			return c.streamError(err)
		}
		data, ok := bytes.CutPrefix(line, []byte("data: "))
		if !ok {
			continue
		}
		var e Event
		if err := json.Unmarshal(data, &e); err != nil {
			return fmt.Errorf("cannot read an event from %s: %w", c.base, err)
		}
		if err := each(e); err != nil {
			return err
		}
	}
}

// streamError explains why a stream has ended. It returns nil if the lab closed it cleanly.
func (c *Client) streamError(err error) error {
	if errors.Is(err, io.EOF) {
		return nil
	}
	return fmt.Errorf("lost the lab at %s: %w", c.base, err)
}

// Capture calls begun once no further packet can be missed. It then passes every packet to each, until that returns an
// error or the lab goes down.
func (c *Client) Capture(ctx context.Context, begun func(), each func(pcap.Frame) error) error {
	response, err := c.send(ctx, "/v1/capture", nil)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	begun()
	for frame, err := range pcap.Read(response.Body) {
		if err != nil {
			return fmt.Errorf("lost the lab at %s: %w", c.base, err)
		}
		if err := each(frame); err != nil {
			return err
		}
	}
	if missed := response.Trailer.Get(missedTrailer); missed != "" {
		return fmt.Errorf("the capture fell behind the lab, and ends before the %s packets that it missed; use --pcap with \"up\" instead", missed)
	}
	return nil
}
