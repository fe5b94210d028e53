import { Cart } from './cart.ts';
import { findBook } from './catalogue.js';
import { percentOff } from './coupon.ts';
import { parseOrder } from './order.js';
import { formatReceipt } from './receipt.ts';

export { search } from './catalogue.js';

/** Turns an order such as "2 x dune, 1 x emma" into a receipt. */
export function checkout(order: string, coupon = ''): string {
  const discount = percentOff(coupon);
  const cart = new Cart();
  for (const { quantity, id } of parseOrder(order)) {
    const book = findBook(id);
    if (!book) throw new RangeError(`We do not sell "${id}".`);
    cart.add(book, quantity);
  }
  return formatReceipt(cart, discount);
}
