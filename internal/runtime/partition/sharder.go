package partition

import (
	"slices"
	"sort"

	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/internal/parallel"
)

// itemsPerSortedGhost chooses how ghosts are put in order. Sorting costs about
// log₂ of their count for each, so where they are more than one item in this
// many, a scan of all items is cheaper.
const itemsPerSortedGhost = 16

// Ranges gives each shard a range of consecutive items: shard k owns those from
// r[k] up to r[k+1]. An item is a node, a row, a column or a state.
type Ranges []int32

// Balanced cuts items into count ranges of about equal work, of which some may be empty.
// workBefore(i) is the work of the items below i, and must rise with every item.
func Balanced(items, count int, workBefore func(item int) int) Ranges {
	ranges := make(Ranges, count+1)
	for k := range ranges {
		target := workBefore(items) * k / count
		ranges[k] = int32(sort.Search(items, func(i int) bool { return workBefore(i) >= target }))
	}
	return ranges
}

// Singletons gives each item a range of its own.
func Singletons(items int) Ranges {
	ranges := make(Ranges, items+1)
	for k := range ranges {
		ranges[k] = int32(k)
	}
	return ranges
}

// WithoutEmpty drops the empty ranges, but leaves one if there are no items at all.
func (r Ranges) WithoutEmpty() Ranges {
	kept := slices.Compact(slices.Clone(r))
	if len(kept) == 1 {
		return append(kept, kept[0])
	}
	return kept
}

// Shards returns the number of ranges.
func (r Ranges) Shards() int { return len(r) - 1 }

// Owner returns the shard whose range holds an item.
func (r Ranges) Owner(item int32) int {
	next, _ := slices.BinarySearch(r, item+1)
	return next - 1
}

// View is the items that one shard sees. Its local numbers count its own items
// from 0, and then its ghosts: the items of other shards that it reads.
type View struct {
	First, End int32       // it owns the items from First up to End
	Ghosts     []int32     // in ascending order, by their numbers in the whole problem
	Neighbours []Neighbour // in ascending order of shard, and so of ghosts
}

// Neighbour is another shard that a shard reads, or that reads it.
type Neighbour struct {
	Shard      int
	FirstGhost int32   // the local number of the first of its items that are read here
	Boundary   []int32 // the local numbers of the items that it reads, in the order of its ghosts
}

// Select returns the entries of a whole problem's vector that the shard sees, in local order.
func (v *View) Select(whole []float64) []float64 {
	local := make([]float64, 0, int(v.End-v.First)+len(v.Ghosts))
	local = append(local, whole[v.First:v.End]...)
	for _, ghost := range v.Ghosts {
		local = append(local, whole[ghost])
	}
	return local
}

// Find returns where a shard is, or belongs, among neighbours in ascending order.
func Find(neighbours []Neighbour, shard int) (position int, found bool) {
	return slices.BinarySearchFunc(neighbours, shard, func(n Neighbour, shard int) int { return n.Shard - shard })
}

// neighbour finds a neighbour, or adds it.
func (v *View) neighbour(shard int) *Neighbour {
	i, found := Find(v.Neighbours, shard)
	if !found {
		v.Neighbours = slices.Insert(v.Neighbours, i, Neighbour{Shard: shard})
	}
	return &v.Neighbours[i]
}

// Connect returns each shard's view. It calls localise once for each shard, perhaps
// concurrently, to learn which items the shard reads and to let it renumber its
// references to them. The count of all references only decides how many cores help.
func Connect(ranges Ranges, references int, localise func(shard int, n *Numbering)) []View {
	views := make([]View, ranges.Shards())
	parallel.Ranges(len(views), min(len(views), parallel.Chunks(references)), func(_, from, to int) {
		n := &Numbering{local: make([]int32, ranges[len(views)])}
		for k := from; k < to; k++ {
			n.begin(ranges[k], ranges[k+1])
			localise(k, n)
			views[k] = View{First: ranges[k], End: ranges[k+1], Ghosts: n.ghosts}
			n.reset()
		}
	})
	for k := range views {
		link(views, ranges, k)
	}
	return views
}

// link tells the owners of a shard's ghosts what to send it, and the shard where to put that.
func link(views []View, ranges Ranges, shard int) {
	reader := &views[shard]
	for first := 0; first < len(reader.Ghosts); {
		owner := ranges.Owner(reader.Ghosts[first])
		count, _ := slices.BinarySearch(reader.Ghosts[first:], ranges[owner+1])
		boundary := make([]int32, count)
		for i := range boundary {
			boundary[i] = reader.Ghosts[first+i] - ranges[owner]
		}
		reader.neighbour(owner).FirstGhost = reader.End - reader.First + int32(first)
		views[owner].neighbour(shard).Boundary = boundary
		first += count
	}
}

// Numbering finds one shard's local numbers. Call Read for every reference, then
// Assign, and then Local; or let Renumber do all three.
type Numbering struct {
	local  []int32 // by item: its local number plus 1, or 0 if it is not read, or unassigned
	own    []int32 // the shard's own part of local
	ghosts []int32
}

// unassigned marks a ghost that has no local number yet.
const unassigned = -1

func (n *Numbering) begin(first, end int32) {
	n.own = n.local[first:end]
	for i := range n.own {
		n.own[i] = int32(i) + 1
	}
}

// reset clears only what the shard touched, since there may be a shard for every item.
func (n *Numbering) reset() {
	clear(n.own)
	for _, ghost := range n.ghosts {
		n.local[ghost] = 0
	}
	n.ghosts = nil
}

// Read notes that the shard reads an item.
func (n *Numbering) Read(item int32) {
	if n.local[item] == 0 {
		n.local[item] = unassigned
		n.ghosts = append(n.ghosts, item)
	}
}

// Assign numbers the ghosts in ascending order.
func (n *Numbering) Assign() {
	if len(n.ghosts) < len(n.local)/itemsPerSortedGhost {
		slices.Sort(n.ghosts)
	} else {
		n.ghosts = n.ghosts[:0]
		for item, mark := range n.local {
			if mark == unassigned {
				n.ghosts = append(n.ghosts, int32(item))
			}
		}
	}
	for g, ghost := range n.ghosts {
		n.local[ghost] = int32(len(n.own)+g) + 1
	}
}

// Local returns the local number of an item that the shard owns or reads.
func (n *Numbering) Local(item int32) int32 { return n.local[item] - 1 }

// Renumber takes all of a shard's references, and returns a copy in local numbers.
func (n *Numbering) Renumber(references []int32) []int32 {
	for _, item := range references {
		n.Read(item)
	}
	n.Assign()
	renumbered := memory.Make[int32](len(references))
	for i, item := range references {
		renumbered[i] = n.Local(item)
	}
	return renumbered
}
