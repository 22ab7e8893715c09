// Numbers, times and answers as people read them.

export const NOTHING = "–";

export const ANSWERS = [
  { value: 1, label: "Same", tone: "same" },
  { value: 0.5, label: "Probably same", tone: "same" },
  { value: 0, label: "Cannot tell", tone: "neutral" },
  { value: -0.5, label: "Probably different", tone: "different" },
  { value: -1, label: "Different", tone: "different" },
];

export function number(value, maximumFractionDigits = 0) {
  return value == null ? NOTHING : value.toLocaleString("en", { maximumFractionDigits });
}

export const money = (value) => number(value, Math.abs(value) < 1 ? 6 : 2);

/** Only certainty reads as 100%. */
export function percent(share, digits = 0) {
  if (share == null) return NOTHING;
  const most = share < 1 ? 100 - 10 ** -digits : 100;
  return `${number(Math.min(100 * share, most), digits)}%`;
}

export const count = (amount, noun) => `${number(amount)} ${noun}${amount === 1 ? "" : "s"}`;

export const moment = (iso) => new Date(iso).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });

export const text = (value) => String(value ?? "");
