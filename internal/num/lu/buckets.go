package lu

// none ends a list.
const none = -1

// buckets keeps rows, or columns, in a doubly linked list for each count of entries.
type buckets struct {
	head, next, previous []int32
	count                []int32 // none for one that is in no list
}

func newBuckets(size int) buckets {
	return buckets{make([]int32, size+1), make([]int32, size), make([]int32, size), make([]int32, size)}
}

func (b *buckets) reset() {
	for count := range b.head {
		b.head[count] = none
	}
}

func (b *buckets) insert(i, count int32) {
	b.count[i] = count
	b.previous[i], b.next[i] = none, b.head[count]
	if b.next[i] != none {
		b.previous[b.next[i]] = i
	}
	b.head[count] = i
}

func (b *buckets) remove(i int32) {
	previous, next := b.previous[i], b.next[i]
	if previous == none {
		b.head[b.count[i]] = next
	} else {
		b.next[previous] = next
	}
	if next != none {
		b.previous[next] = previous
	}
	b.count[i] = none
}

// change adds to the count of i.
func (b *buckets) change(i, by int32) {
	count := b.count[i] + by
	b.remove(i)
	b.insert(i, count)
}

func (b *buckets) has(i int32) bool { return b.count[i] != none }
