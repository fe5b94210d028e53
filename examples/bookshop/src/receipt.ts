import type { Cart } from './cart.ts';

function formatRow(label: string, cents: number): string {
  return `${label.padEnd(24)}${(cents / 100).toFixed(2).padStart(8)}`;
}

export function formatReceipt(cart: Cart, percentOff: number): string {
  const rows = cart.lines.map(({ book, quantity }) => formatRow(`${quantity} x ${book.title}`, book.cents * quantity));
  const saved = Math.round((cart.total() * percentOff) / 100);
  if (saved > 0) rows.push(formatRow('Coupon', -saved));
  rows.push(formatRow('Total', cart.total() - saved));
  return rows.join('\n');
}
