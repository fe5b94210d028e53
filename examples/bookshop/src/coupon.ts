interface Offer {
  percent: number;
}

function offerFor(coupon: string): Offer | null {
  if (coupon === 'SPRING') return { percent: 10 };
  if (coupon === 'STUDENT') return { percent: 15 };
  return null;
}

export function percentOff(coupon: string): number {
  if (!coupon) return 0;
  const offer = offerFor(coupon)!;
  return offer.percent;
}
