import { chooseFile } from '../flows/importing.ts';
import { pageState } from '../state/outside.ts';
import { Button, Divider, Toolbar } from '../widgets/controls.tsx';
import { CaptureControls } from './capture-controls.tsx';

export function ImportButton() {
  return (
    <Button icon="upload" onClick={chooseFile}>
      Open a file
    </Button>
  );
}

export function MainToolbar() {
  return (
    <Toolbar label="Actions">
      {pageState.value && <CaptureControls page={pageState.value} />}
      <Divider />
      <Button icon="upload" title="Import" onClick={chooseFile} />
    </Toolbar>
  );
}
