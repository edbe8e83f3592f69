package table

import (
	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/format/unit"
)

// The parts of headings. They list what is allowed, since an unknown word may change the
// meaning: a fixed cost, a cost per km and a used capacity are not the columns they resemble.
var (
	goodsWords    = unit.GoodsPattern
	senderWords   = `plant|factory|mill|works|supplier|vendor|warehouse|depot|dc|hub|port`
	receiverWords = `customer|client|store|shop|market|outlet|retailer|warehouse|depot|dc|hub`
	siteWords     = `node|site|location|loc|city|town|facility|place|point|station|terminal|` + senderWords + `|` + receiverWords
	labelWords    = `(name|id|code|no|number)?`
	placeWords    = `(` + siteWords + `)?` + labelWords
	arcWords      = `(arc|edge|lane|link|route|pipe|line|truck)?`
	amountWords   = `(flow|capacity|cap|quantity|qty|volume|amount|shipment|throughput|limit|bound|` + goodsWords + `)`
	periodWords   = `(total|hourly|daily|weekly|monthly|quarterly|annual|yearly)?`
	measureWords  = `((in)?` + goodsWords + `)?((per)?(hour|hr|h|day|d|week|wk|month|mo|quarter|year|yr))?`
	currencyWords = `((in)?(` + unit.CodePattern + `|dollars|euros|pounds))?`
	perUnitWords  = currencyWords + `((per(10+)?)?` + goodsWords + `(shipped|moved|handled)?)?` + currencyWords
	carriageWords = `(shipping|shipment|transport|transportation|freight|haulage|delivery|variable)`
	gainWords     = `(unit)?(profit|gain|margin|revenue|benefit|score|value)s?` + perUnitWords
)

var (
	gainHeading     = phrases(gainWords)
	quantityHeading = phrases(periodWords + `(qty|quantity|amount|volume|value|` + goodsWords + `)` + measureWords)
	onlySenders     = phrases(`(plant|factory|factorie|mill|works|supplier|vendor)s?` + labelWords)
	onlyReceivers   = phrases(`(customer|client|store|shop|market|outlet|retailer)s?` + labelWords)
	// notAnAmount matches the heading of numbers that cannot be supplies or demands.
	notAnAmount = format.NewPattern(`cost|price|rate|dist|length|time|days|hours|speed|km|mile|count$|id$|code$|key$|` +
		`^(x|y|z|lat|lon|lng|latitude|longitude|no|nr|index|ref|year|lanes|b|power|toll|linktype|label)$|usedcap`)
)

// notGoods matches what a cost or a limit may be measured in, and a flow is not.
var notGoods = format.NewPattern(`km|kilomet|mile|meter|metre|hour|minute|day|week|month|quarter|year|annum|period|time|` +
	`trip|stop|lane|route|order|shipment|deliver|cost|price|rate|charge|fee|loss|transit|delay|` +
	`^(mi|m|h|hrs?|mins?|secs?|seconds|d|wk|mo|yr|leg|run|hops)$`)
