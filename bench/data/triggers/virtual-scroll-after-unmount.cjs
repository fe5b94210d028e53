// The list is unmounted between scrollToIndex and the next animation frame.
const { Virtualizer } = require('@tanstack/virtual-core');
const win = { requestAnimationFrame: (fn) => setTimeout(fn, 0), setTimeout, clearTimeout };
const scroller = { ownerDocument: { defaultView: win }, scrollHeight: 2000, clientHeight: 100 };
const list = new Virtualizer({
  count: 100,
  estimateSize: () => 20,
  getScrollElement: () => scroller,
  scrollToFn() {},
  observeElementRect: (_, cb) => cb({ width: 100, height: 100 }),
  observeElementOffset: (_, cb) => cb(0, false),
});
const unmount = list._didMount(); // the two hooks every framework adapter calls
list._willUpdate();
list.getVirtualItems();
list.measureElement({ isConnected: true, offsetHeight: 20, getAttribute: () => '0' });
list.scrollToIndex(50);
unmount();
setTimeout(() => console.log('ok'), 50);
