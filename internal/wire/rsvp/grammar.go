package rsvp

import "slices"

// class is the Class-Num of an object.
type class uint8

const (
	classNull             class = 0
	classSession          class = 1
	classHop              class = 3
	classIntegrity        class = 4
	classTimeValues       class = 5
	classErrorSpec        class = 6
	classScope            class = 7
	classStyle            class = 8
	classFlowspec         class = 9
	classFilterSpec       class = 10
	classSenderTemplate   class = 11
	classSenderTspec      class = 12
	classAdspec           class = 13
	classPolicyData       class = 14
	classResvConfirm      class = 15
	classLabel            class = 16
	classLabelRequest     class = 19
	classERO              class = 20
	classRRO              class = 21
	classHello            class = 22
	classMessageID        class = 23
	classAck              class = 24
	classIDList           class = 25
	classRecoveryLabel    class = 34
	classUpstreamLabel    class = 35
	classLabelSet         class = 36
	classProtection       class = 37
	classPrimaryRoute     class = 38
	classAcceptableLabels class = 130
	classRestartCap       class = 131
	classCapability       class = 134
	classGenerations      class = 189
	classNotifyRequest    class = 195
	classAdminStatus      class = 196
	classLSPAttributes    class = 197
	classAssociation      class = 199
	classSessionAttribute class = 207
	classDiversity        class = 253

	// An unknown object is refused below firstIgnored, and passed on from firstForwarded up (RFC 2205 §3.10).
	firstIgnored   class = 0b1000_0000
	firstForwarded class = 0b1100_0000

	// classUnknown marks the place of Message.Unknown in a grammar.
	classUnknown class = 255
)

// classNames lists the classes that we know. Those in no grammar are skipped.
var classNames = [256]string{
	classNull: "NULL", classSession: "SESSION", classHop: "RSVP_HOP", classIntegrity: "INTEGRITY",
	classTimeValues: "TIME_VALUES", classErrorSpec: "ERROR_SPEC", classScope: "SCOPE", classStyle: "STYLE",
	classFlowspec: "FLOWSPEC", classFilterSpec: "FILTER_SPEC", classSenderTemplate: "SENDER_TEMPLATE",
	classSenderTspec: "SENDER_TSPEC", classAdspec: "ADSPEC", classPolicyData: "POLICY_DATA",
	classResvConfirm: "RESV_CONFIRM", classLabel: "LABEL", classLabelRequest: "LABEL_REQUEST",
	classERO: "EXPLICIT_ROUTE", classRRO: "RECORD_ROUTE", classHello: "HELLO", classMessageID: "MESSAGE_ID",
	classAck: "MESSAGE_ID_ACK", classIDList: "MESSAGE_ID_LIST", classRecoveryLabel: "RECOVERY_LABEL",
	classUpstreamLabel: "UPSTREAM_LABEL", classLabelSet: "LABEL_SET", classAcceptableLabels: "ACCEPTABLE_LABEL_SET",
	classRestartCap: "RESTART_CAP", classCapability: "CAPABILITY", classNotifyRequest: "NOTIFY_REQUEST",
	classAdminStatus: "ADMIN_STATUS", classLSPAttributes: "LSP_ATTRIBUTES", classAssociation: "ASSOCIATION",
	classSessionAttribute: "SESSION_ATTRIBUTE", classProtection: "PROTECTION", classPrimaryRoute: "PRIMARY_PATH_ROUTE",
	classDiversity: "DIVERSITY", classGenerations: "GENERATIONS",
}

// C-types, which have meaning only within a class.
const (
	// basic is the first or only form of a class. For a class with addresses, it is the IPv4 form.
	basic              = 1
	intServ            = 2 // SENDER_TSPEC, FLOWSPEC
	generalizedLabel   = 2 // the label objects
	helloAck           = 2 // HELLO
	endToEnd           = 2 // PROTECTION
	nack               = 2 // MESSAGE_ID_ACK
	ifID               = 3 // RSVP_HOP, ERROR_SPEC
	generalizedRequest = 4 // LABEL_REQUEST
	lspTunnel          = 7 // SESSION, SENDER_TEMPLATE, FILTER_SPEC, SESSION_ATTRIBUTE
)

// presence says whether a message has to hold an object.
type presence uint8

const (
	optional presence = iota
	// inTunnels marks an object that RSVP-TE requires and plain RSVP does not.
	inTunnels
	mandatory
)

// term is an object's place in a message.
type term struct {
	class    class
	presence presence
}

// grammar lists the objects of a message type in their order.
type grammar []term

// RFC 3473 §10.1, with the additions of RFC 4872 §17 and RFC 5420 §9.
var (
	reliability      = grammar{{classAck, optional}, {classMessageID, optional}, {classGenerations, optional}}
	senderDescriptor = grammar{
		{classSenderTemplate, inTunnels}, {classSenderTspec, inTunnels},
		{classRRO, optional}, {classRecoveryLabel, optional}, {classUpstreamLabel, optional},
	}
	pathGrammar = slices.Concat(reliability, grammar{
		{classSession, mandatory}, {classHop, mandatory}, {classTimeValues, mandatory}, {classERO, optional},
		{classLabelRequest, inTunnels}, {classProtection, optional}, {classLabelSet, optional}, {classSessionAttribute, optional},
		{classLSPAttributes, optional}, {classNotifyRequest, optional}, {classAdminStatus, optional},
		{classAssociation, optional}, {classPrimaryRoute, optional}, {classDiversity, optional}, {classUnknown, optional},
	}, senderDescriptor)
	confirmGrammar = slices.Concat(reliability, grammar{
		{classSession, mandatory}, {classErrorSpec, mandatory}, {classResvConfirm, mandatory},
		{classStyle, mandatory}, {classFlowspec, inTunnels}, {classFilterSpec, inTunnels},
	})
	// A Notify ends with a list of these (RFC 3473 §4.3.1). We send the first kind.
	notifiedPath        = grammar{{classSession, mandatory}, {classSenderTemplate, mandatory}, {classSenderTspec, mandatory}}
	notifiedReservation = grammar{{classSession, mandatory}, {classFlowspec, mandatory}, {classFilterSpec, mandatory}}
)

// types describes each message type; an unknown one has no name.
var types = [256]struct {
	name    string
	grammar grammar
}{
	Path:         {"Path", pathGrammar},
	RecoveryPath: {"RecoveryPath", pathGrammar},
	Resv: {"Resv", slices.Concat(reliability, grammar{
		{classSession, mandatory}, {classHop, mandatory}, {classTimeValues, mandatory}, {classResvConfirm, optional},
		{classNotifyRequest, optional}, {classAdminStatus, optional}, {classUnknown, optional}, {classStyle, mandatory},
		{classFlowspec, mandatory}, {classFilterSpec, inTunnels}, {classLabel, inTunnels}, {classRRO, optional},
	})},
	PathErr: {"PathErr", slices.Concat(reliability, grammar{
		{classSession, mandatory}, {classErrorSpec, mandatory}, {classAcceptableLabels, optional}, {classUnknown, optional},
	}, senderDescriptor)},
	ResvErr: {"ResvErr", slices.Concat(reliability, grammar{
		{classSession, mandatory}, {classHop, mandatory}, {classErrorSpec, mandatory},
		{classAcceptableLabels, optional}, {classUnknown, optional},
		{classStyle, mandatory}, {classFlowspec, inTunnels}, {classFilterSpec, inTunnels}, {classLabel, optional},
	})},
	PathTear: {"PathTear", slices.Concat(reliability, grammar{
		{classSession, mandatory}, {classHop, mandatory}, {classUnknown, optional},
		{classSenderTemplate, optional}, {classSenderTspec, optional},
	})},
	ResvTear: {"ResvTear", slices.Concat(reliability, grammar{
		{classSession, mandatory}, {classHop, mandatory}, {classResvConfirm, optional}, {classUnknown, optional},
		{classStyle, mandatory}, {classFlowspec, optional}, {classFilterSpec, inTunnels},
	})},
	ResvConf:     {"ResvConf", confirmGrammar},
	ResvTearConf: {"ResvTearConf", confirmGrammar},
	Bundle:       {"Bundle", nil},
	Ack:          {"Ack", grammar{{classAck, mandatory}, {classGenerations, optional}}},
	Srefresh:     {"Srefresh", slices.Concat(reliability, grammar{{classIDList, mandatory}})},
	Hello: {"Hello", slices.Concat(reliability, grammar{
		{classHello, mandatory}, {classRestartCap, optional}, {classCapability, optional},
	})},
	Notify: {"Notify", slices.Concat(reliability, grammar{{classErrorSpec, mandatory}})},
}

// index returns the position of c, or -1.
func (g grammar) index(c class) int {
	for i, t := range g {
		if t.class == c {
			return i
		}
	}
	return -1
}
