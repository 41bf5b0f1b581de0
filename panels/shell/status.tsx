import { activities, messages, type Activity } from '../state/activity.ts';
import { Notice } from '../widgets/blocks.tsx';
import { Button } from '../widgets/controls.tsx';

function ActivityRow({ activity: { title, progress, cancel } }: { activity: Activity }) {
  const { stage = '', done = 0, total = 0 } = progress.value ?? {};
  return (
    <div>
      <b>{title}</b>
      {total > 0 ? (
        <progress aria-label={title} value={done} max={total} />
      ) : (
        <progress key="busy" aria-label={title} />
      )}
      <span class="dim ellipsis fill">{stage}</span>
      <Button aria-label={`Cancel: ${title}`} onClick={cancel}>
        Cancel
      </Button>
    </div>
  );
}

export function Activities() {
  return (
    <section class="activities" aria-label="Work in progress">
      {activities.value.map((activity) => (
        <ActivityRow key={activity} activity={activity} />
      ))}
    </section>
  );
}

export function Messages() {
  return (
    <div class="messages">
      {messages.value.map((message) => (
        <Notice
          key={message}
          tone={message.tone}
          onDismiss={() => (messages.value = messages.value.filter((other) => other !== message))}
        >
          {message.text}
        </Notice>
      ))}
    </div>
  );
}
