import { jobs as controls } from '../controls/jobs.ts';
import { jobs as debug } from '../debug/jobs.ts';
import { jobs as diff } from '../diff/jobs.ts';
import { jobs as findings } from '../findings/jobs.ts';
import { jobs as flows } from '../flows/jobs.ts';
import { jobs as resource } from '../resource/jobs.ts';
import { jobs as session } from './session.ts';

/** All that the worker can do, by the folder that asks for it. */
export const JOBS = { session, flows, controls, debug, diff, findings, resource };
