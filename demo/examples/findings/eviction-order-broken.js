// An LRU cache: a Map for lookups, and a linked list for the order.

class LruCache {
  constructor(capacity) {
    this.capacity = capacity;
    this.nodes = new Map();
    this.head = {};
    this.tail = { prev: this.head };
    this.head.next = this.tail;
  }

  get(key) {
    const node = this.nodes.get(key);
    if (!node) return -1;
    this.unlink(node);
    this.linkAtFront(node);
    return node.value;
  }

  put(key, value) {
    const existing = this.nodes.get(key);
    if (existing) {
      // The bug: the node stays where it is.
      existing.value = value;
      return;
    }
    const node = { key, value };
    this.nodes.set(key, node);
    this.linkAtFront(node);
    if (this.nodes.size > this.capacity) {
      const oldest = this.tail.prev;
      this.unlink(oldest);
      this.nodes.delete(oldest.key);
    }
  }

  unlink(node) {
    node.prev.next = node.next;
    node.next.prev = node.prev;
  }

  linkAtFront(node) {
    node.prev = this.head;
    node.next = this.head.next;
    this.head.next.prev = node;
    this.head.next = node;
  }
}

const stock = new LruCache(3);
stock.put('apple', 1);
stock.put('fig', 2);
stock.put('pear', 3);
stock.put('apple', 10);
stock.put('plum', 4);

console.log(stock.get('apple'));
