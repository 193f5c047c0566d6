openapi: 3.1.0
info:
  title: roadmlab
  version: "1"
  description: |
    Drives the emulation that `orchestrator up` keeps running. Within /v1, fields, routes and kinds of event may be
    added, but none is removed or changes its meaning.

    A node is `domain/name`, or its name alone if that is unique. In a path, escape it: `west%2FA`. Times are emulated,
    and count from the moment the network first converged. Requests wait while the lab is starting.
  license: {name: Apache-2.0, identifier: Apache-2.0}
servers:
  - url: /
security:
  - {}
  - token: []

paths:
  /v1/connect:
    post:
      operationId: connect
      summary: Ask for a connection, and wait for the head end's answer
      description: A blocked request is an answer like any other, with the state `blocked` and a cause.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [from, to]
              properties:
                from: {type: string}
                to: {type: string}
                id: {type: string, maxLength: 200, description: "By default c1, c2 and so on. It cannot be used twice."}
                for: {$ref: "#/components/schemas/Duration"}
                unidirectional: {type: boolean, default: false}
                recovery: {enum: [none, restore, dpp, spp, dir], description: "By default the scenario's."}
                mcfp: {type: number, minimum: 0, maximum: 1, description: "Under dir, the share of single cuts that it need not survive."}
                units: {type: integer, minimum: 1, maximum: 32, default: 1}
      responses:
        "200": {$ref: "#/components/responses/Connection"}
        default: {$ref: "#/components/responses/Error"}
  /v1/release:
    post:
      operationId: release
      summary: End a named connection, and wait until its head end has begun to tear it down
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [id]
              properties:
                id: {type: string}
      responses:
        "200": {$ref: "#/components/responses/Connection"}
        default: {$ref: "#/components/responses/Error"}
  /v1/cut:
    post:
      operationId: cut
      summary: Cut the fibres between two nodes
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [a, b]
              properties:
                a: {type: string}
                b: {type: string}
                link: {$ref: "#/components/schemas/Parallel"}
                for: {$ref: "#/components/schemas/Duration"}
      responses:
        "200": {$ref: "#/components/responses/Change"}
        default: {$ref: "#/components/responses/Error"}
  /v1/repair:
    post:
      operationId: repair
      summary: End the cuts between two nodes, the scenario's own included
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [a, b]
              properties:
                a: {type: string}
                b: {type: string}
                link: {$ref: "#/components/schemas/Parallel"}
      responses:
        "200": {$ref: "#/components/responses/Change"}
        default: {$ref: "#/components/responses/Error"}
  /v1/drain:
    post:
      operationId: drain
      summary: Keep connections off the links between a and b, or with no b off the node a, and have those there leave
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [a]
              properties:
                a: {type: string}
                b: {type: string}
                link: {$ref: "#/components/schemas/Parallel"}
                for: {$ref: "#/components/schemas/Duration"}
      responses:
        "200": {$ref: "#/components/responses/Change"}
        default: {$ref: "#/components/responses/Error"}
  /v1/undrain:
    post:
      operationId: undrain
      summary: End a drain
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [a]
              properties:
                a: {type: string}
                b: {type: string}
                link: {$ref: "#/components/schemas/Parallel"}
      responses:
        "200": {$ref: "#/components/responses/Change"}
        default: {$ref: "#/components/responses/Error"}
  /v1/reroute:
    post:
      operationId: reroute
      summary: Move a named connection to the best of its other routes, by make-before-break
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [id]
              properties:
                id: {type: string}
      responses:
        "200":
          description: Whether it has moved, and the connection as it stands.
          content:
            application/json:
              schema:
                type: object
                required: [moved, connection]
                properties:
                  moved: {type: boolean}
                  connection: {$ref: "#/components/schemas/Connection"}
        default: {$ref: "#/components/responses/Error"}
  /v1/crash:
    post:
      operationId: crash
      summary: Stop a node's controller
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [node]
              properties:
                node: {type: string}
                power: {type: boolean, default: false, description: Its switch loses power too.}
                for: {$ref: "#/components/schemas/Duration"}
      responses:
        "200": {$ref: "#/components/responses/Change"}
        default: {$ref: "#/components/responses/Error"}
  /v1/restart:
    post:
      operationId: restart
      summary: End a crash or a loss of power at one node
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [node]
              properties:
                node: {type: string}
      responses:
        "200": {$ref: "#/components/responses/Change"}
        default: {$ref: "#/components/responses/Error"}
  /v1/down:
    post:
      operationId: down
      summary: Audit the network, release everything and stop
      description: The answer comes once the lab has written its files and freed its port.
      requestBody:
        content:
          application/json:
            schema: {type: object, properties: {}}
      responses:
        "200": {$ref: "#/components/responses/Result"}
        default: {$ref: "#/components/responses/Error"}

  /v1/network:
    get:
      operationId: getNetwork
      summary: The nodes, links and faults as they are
      responses:
        "200":
          description: The network.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Network"}
        default: {$ref: "#/components/responses/Error"}
  /v1/layout:
    get:
      operationId: getLayout
      summary: Where to draw the nodes and domains
      responses:
        "200":
          description: Places on a page whose origin is at the top left. They never change, and no two domains overlap.
          content:
            application/json:
              schema:
                type: object
                required: [nodes, domains]
                properties:
                  nodes:
                    description: In the network's order.
                    type: array
                    items: {type: object, required: [x, "y"], properties: {x: {type: number}, "y": {type: number}}}
                  domains:
                    type: array
                    items:
                      type: object
                      required: [name, x, "y", width, height]
                      properties: {name: {type: string}, x: {type: number}, "y": {type: number}, width: {type: number}, height: {type: number}}
        default: {$ref: "#/components/responses/Error"}
  /v1/counters:
    get:
      operationId: getCounters
      summary: The result so far
      description: An outage is counted once it is over, and `expectations` is empty.
      responses:
        "200": {$ref: "#/components/responses/Result"}
        default: {$ref: "#/components/responses/Error"}
  /v1/workers:
    get:
      operationId: listWorkers
      summary: Every worker process that has taken part
      responses:
        "200":
          description: None if the nodes are in the lab's own process.
          content:
            application/json:
              schema: {type: array, items: {$ref: "#/components/schemas/Worker"}}
        default: {$ref: "#/components/responses/Error"}
  /v1/connections:
    get:
      operationId: listConnections
      summary: The named connections, in the order they were asked for
      parameters:
        - {name: all, in: query, schema: {type: boolean, default: false}, description: Add the traffic's open connections.}
      responses:
        "200":
          description: The connections.
          content:
            application/json:
              schema: {type: array, items: {$ref: "#/components/schemas/Connection"}}
        default: {$ref: "#/components/responses/Error"}
  /v1/connections/{id}:
    get:
      operationId: getConnection
      summary: One named connection
      parameters:
        - {name: id, in: path, required: true, schema: {type: string}}
      responses:
        "200": {$ref: "#/components/responses/Connection"}
        default: {$ref: "#/components/responses/Error"}
  /v1/nodes/{node}/database:
    get:
      operationId: getDatabase
      summary: A node's link-state database, beside the truth
      parameters:
        - $ref: "#/components/parameters/Node"
      responses:
        "200":
          description: An entry for each direction of each link that the node knows.
          content:
            application/json:
              schema: {type: array, items: {$ref: "#/components/schemas/Advertisement"}}
        default: {$ref: "#/components/responses/Error"}
  /v1/nodes/{node}/neighbours:
    get:
      operationId: listNeighbours
      summary: What a node knows of its neighbours
      parameters:
        - $ref: "#/components/parameters/Node"
      responses:
        "200":
          description: An entry for each port.
          content:
            application/json:
              schema: {type: array, items: {$ref: "#/components/schemas/Neighbour"}}
        default: {$ref: "#/components/responses/Error"}
  /v1/nodes/{node}/cross-connects:
    get:
      operationId: listCrossConnects
      summary: A node's switch, which outlives a crash of its controller
      parameters:
        - $ref: "#/components/parameters/Node"
      responses:
        "200":
          description: An entry for each direction of each connection.
          content:
            application/json:
              schema: {type: array, items: {$ref: "#/components/schemas/CrossConnect"}}
        default: {$ref: "#/components/responses/Error"}
  /v1/unsettled:
    get:
      operationId: listUnsettled
      summary: Why the network is not at rest
      responses:
        "200":
          description: Empty once nothing is being signalled, torn down or recovered, and every head end and database knows the truth.
          content:
            application/json:
              schema: {type: array, items: {type: string}}
        default: {$ref: "#/components/responses/Error"}
  /v1/scenario:
    get:
      operationId: getScenario
      summary: What has been done so far, as a scenario that replays it
      responses:
        "200":
          description: A scenario file that stands alone.
          content:
            application/yaml: {}
        default: {$ref: "#/components/responses/Error"}
  /v1/events:
    get:
      operationId: streamEvents
      summary: Faults, alarms, and what happens to named connections
      parameters:
        - {name: last, in: query, schema: {type: integer, minimum: 0, default: 20}, description: Begin with so many recent events.}
        - {name: follow, in: query, schema: {type: boolean, default: false}, description: Go on until the lab is down.}
        - {name: messages, in: query, schema: {type: boolean, default: false}, description: Add the connections' RSVP and PCEP messages.}
        - {name: connection, in: query, schema: {type: string}, description: Leave out the events of other connections.}
        - {name: Last-Event-ID, in: header, schema: {type: string}, description: "Begin after this event, whatever `last` says."}
      responses:
        "200":
          description: Server-sent events. The data of each is JSON of this schema.
          content:
            text/event-stream:
              schema: {$ref: "#/components/schemas/Event"}
        default: {$ref: "#/components/responses/Error"}
  /v1/capture:
    get:
      operationId: streamCapture
      summary: Every control message from now on
      responses:
        "200":
          description: |
            A pcap file of raw IP, until the lab is down. If the client falls 65,536 packets behind, the file ends
            before the gap, and the trailer Missed-Packets says how many were missed.
          content:
            application/vnd.tcpdump.pcap: {}
        default: {$ref: "#/components/responses/Error"}

  /v1/openapi.yaml:
    get:
      operationId: getDescription
      summary: This description
      responses:
        "200":
          description: OpenAPI 3.1.
          content:
            application/yaml: {}
        default: {$ref: "#/components/responses/Error"}
  /metrics:
    get:
      operationId: getMetrics
      summary: Metrics for Prometheus
      responses:
        "200":
          description: The text exposition format.
          content:
            text/plain: {}
        default: {$ref: "#/components/responses/Error"}
  /healthz:
    get:
      operationId: getHealth
      summary: Whether the lab is taking commands
      description: It answers within a second, with 503 while the lab is starting or going down.
      security: []
      responses:
        "200":
          description: It is.
          content:
            application/json:
              schema: {type: object, required: [status], properties: {status: {const: up}}}
        default: {$ref: "#/components/responses/Error"}

components:
  securitySchemes:
    token: {type: http, scheme: bearer, description: Needed if the lab was given one.}
  parameters:
    Node: {name: node, in: path, required: true, schema: {type: string}}
  responses:
    Error:
      description: |
        400 a malformed request; 401 a missing or wrong token; 403 a foreign Host or Origin; 404 no such node, link or
        connection; 409 not in this state; 413 a body over 16 KiB; 415 a write that is not JSON; 503 not up.
      content:
        application/json:
          schema: {type: object, required: [error], properties: {error: {type: string}}}
    Connection:
      description: The connection as it stands.
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Connection"}
    Change:
      description: It has taken effect, though the nodes may not have noticed yet.
      content:
        application/json:
          schema:
            type: object
            required: [time_s, text, faults]
            properties:
              time_s: {type: number}
              text: {type: string}
              faults: {$ref: "#/components/schemas/Faults"}
    Result:
      description: As `orchestrator run --json` prints it. docs/reference/results.md describes every field.
      content:
        application/json:
          schema:
            type: object
            additionalProperties: true
            required: [version, duration_s, requests, setup_ms, restoration, overhead, connections, violations, expectations, wall]
            properties:
              version: {type: integer}
              duration_s: {type: number}
              requests: {type: object}
              setup_ms: {type: object}
              restoration: {type: object}
              overhead: {type: object}
              connections: {type: array, items: {type: object}}
              violations: {type: array, items: {type: object}}
              expectations: {type: array, items: {type: object}}
              wall: {type: object}
  schemas:
    Duration: {type: string, examples: [1.5s], description: "How long it lasts, up to a year. Without it, until further notice."}
    Parallel: {type: integer, minimum: 0, description: "Which of the links between the two nodes, from 1. Without it, all."}
    Faults: {type: array, items: {type: string}, description: The faults under way.}
    Connection:
      type: object
      required: [id, state, from, to, unidirectional, route, channels, links, setup_ms, outage_ms, overhead]
      properties:
        id: {type: string}
        state: {enum: [pending, up, blocked, lost, released], description: "A lost connection has no light now, and may yet be restored."}
        cause: {type: string, description: Why it was blocked.}
        from: {type: string}
        to: {type: string}
        unidirectional: {type: boolean}
        route: {type: array, items: {type: string}, description: "Its nodes, read from the switches. Empty unless it is up."}
        channels: {type: array, items: {type: integer}, description: Its channel on each hop.}
        links: {type: array, items: {type: integer}, description: "Its link on each hop, as an index into the network's."}
        backup: {type: array, items: {type: string}, description: "The nodes of its backup, if it has one."}
        regenerated: {type: array, items: {type: string}, description: The nodes of its route at which it takes a regenerator.}
        exposed: {type: integer, description: The links of its route that the backup is not for.}
        members: {type: array, items: {type: array, items: {type: string}}, description: "The route of each unit, if there are several."}
        switches: {type: integer, description: How often it has switched to a backup.}
        setup_ms: {type: number}
        outage_ms: {type: number, description: All its outages that are over.}
        overhead:
          description: The messages that have served it. They are counted only for named connections.
          type: object
          required: [messages, bytes]
          properties: {messages: {type: integer}, bytes: {type: integer}}
    Network:
      type: object
      required: [scenario, time_s, nodes, links, faults]
      properties:
        scenario: {type: string}
        time_s: {type: number}
        nodes: {type: array, items: {$ref: "#/components/schemas/Node"}}
        links: {type: array, items: {$ref: "#/components/schemas/Link"}}
        faults: {$ref: "#/components/schemas/Faults"}
    Node:
      type: object
      required: [name, domain, address, state]
      properties:
        name: {type: string, description: Unique in the network.}
        domain: {type: string}
        address: {type: string, description: "Its router ID, as in a capture."}
        lat: {type: number}
        lon: {type: number}
        state: {enum: [running, crashed, "off"]}
    Link:
      type: object
      required: [a, b, km, border, channels, used, dark]
      properties:
        a: {type: string}
        b: {type: string}
        link: {type: integer, description: "Its number among parallel links, if there are any."}
        km: {type: number}
        border: {type: boolean}
        channels: {type: integer, description: In each direction.}
        used: {type: array, items: {type: integer}, minItems: 2, maxItems: 2, description: "Channels switched from a to b, and back."}
        dark: {type: array, items: {type: boolean}, minItems: 2, maxItems: 2, description: "Whether no light passes from a to b, and back."}
    Advertisement:
      type: object
      required: [from, to, link, channels, believed, actual]
      properties:
        from: {type: string}
        to: {type: string}
        link: {type: integer, description: An index into the network's links.}
        channels: {type: integer}
        believed: {$ref: "#/components/schemas/LinkState"}
        actual: {$ref: "#/components/schemas/LinkState"}
    LinkState:
      type: object
      required: [up, free]
      properties:
        up: {type: boolean}
        free: {type: integer}
    Neighbour:
      type: object
      required: [port, node, hellos, light]
      properties:
        port: {type: integer}
        node: {type: string}
        ospf: {enum: [Down, Init, ExStart, Exchange, Loading, Full], description: Absent across a border.}
        hellos: {enum: [heard, lost, "off"], description: Those of RSVP.}
        light: {type: boolean, description: Whether the node sees light come in.}
    CrossConnect:
      type: object
      required: [connection, in, out]
      properties:
        connection: {type: string}
        in: {$ref: "#/components/schemas/Endpoint"}
        out: {$ref: "#/components/schemas/Endpoint"}
    Endpoint:
      description: Null for the client, where light is added or dropped.
      type: [object, "null"]
      required: [port, node, channel]
      properties:
        port: {type: integer}
        node: {type: string, description: At the far end.}
        channel: {type: integer}
    Worker:
      type: object
      required: [name, host, pid, nodes, lost]
      properties:
        name: {type: string}
        host: {type: string}
        pid: {type: integer}
        nodes: {type: integer, description: "How many it hosts, or did when it was lost."}
        lost: {type: boolean}
        detection_s: {type: number, description: How long its loss took to notice.}
    Event:
      type: object
      required: [time_s, kind, text]
      properties:
        time_s: {type: number}
        kind:
          description: A `missed` event stands for those that a slow client has missed.
          enum: [fault, end, light_lost, light_back, neighbour_lost, neighbour_back, neighbour_restarted, requested,
                 established, blocked, released, crankback, failed, restored, stranded, reverted, recovered,
                 rerouted, not_rerouted, interrupted, message,
                 missed, other]
        node: {type: string, description: Where it happened.}
        to: {type: string, description: Where a message goes.}
        connection: {type: string}
        text: {type: string}
