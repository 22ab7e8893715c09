// Pauses that news cuts short, and calls that outlast an outage.

const FIRST_PAUSE_SECONDS = 0.25;
const LONGEST_PAUSE_SECONDS = 5;
const FRAME_SECONDS = 0.1;

/** Resolve after `seconds`, or as soon as `target` fires `event`. */
export function pause(seconds, target = window, event = "online") {
  return new Promise((resolve) => {
    const end = () => {
      clearTimeout(timer);
      target.removeEventListener(event, end);
      resolve();
    };
    const timer = setTimeout(end, 1000 * seconds);
    target.addEventListener(event, end);
  });
}

/** Resolve after the next frame is drawn. A tab that is out of view draws none, and waits only a moment. */
export function painted() {
  return new Promise((resolve) => {
    requestAnimationFrame(() => setTimeout(resolve));
    setTimeout(resolve, 1000 * FRAME_SECONDS);
  });
}

/** Repeat `attempt` for as long as the service is away. */
export async function persistently(attempt) {
  for (let seconds = FIRST_PAUSE_SECONDS; ; seconds = Math.min(2 * seconds, LONGEST_PAUSE_SECONDS)) {
    try {
      return await attempt();
    } catch (error) {
      if (!error.isPassing) throw error;
      await pause(seconds * (0.5 + Math.random() / 2));
    }
  }
}
